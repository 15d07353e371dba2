"""Looking inside a workbook's zip."""

import zipfile

from openxml_audit import OpenXmlValidator


def parts(path):
    with zipfile.ZipFile(path) as archive:
        assert len(archive.namelist()) == len(set(archive.namelist()))
        return {name: archive.read(name) for name in archive.namelist()}


def validation_errors(path):
    return [f"{error.part_uri}: {error.description}" for error in OpenXmlValidator().validate(path).errors]
