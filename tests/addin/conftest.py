import pytest

from tests.support.office import running_office


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("office")) as office:
        yield office


@pytest.fixture
def desk(loaded_desk):
    """Each module says which add-in is loaded; each test starts with no workbook open."""
    yield loaded_desk
    loaded_desk.tidy()


@pytest.fixture(scope="module")
def loaded_desk(request, office, tmp_path_factory):
    from tests.support.desk import Desk

    desk = Desk(office, tmp_path_factory.mktemp("addin"), mac=getattr(request.module, "MAC", False))
    yield desk
    desk.addin.close(True)
