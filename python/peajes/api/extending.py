"""Adding an allocation method of one's own."""

from peajes.engine.methods.registry import register
from peajes.engine.methods.user_weights import Weigh
from peajes.model.notices import ArgumentError


def register_method(name: str, function: Weigh, *, replace: bool = False) -> None:
    """Make `name` an option of Metodo and Comparar, until this program ends.

    `function` is called with the use of one side of one scenario. It returns a weight for each user, or an
    array of lines × users. A name that is taken raises ValueError, unless this function gave it and `replace`
    is set.
    """
    if not isinstance(name, str):
        raise ArgumentError.of("a method's name", "a string", name)
    if not callable(function):
        raise ArgumentError.of(f"the method {name!r}", "a function", function)
    register(str(name), function, replace)
