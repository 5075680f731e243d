import pytest

from rcjoint.model import load
from rcjoint.support.errors import InputError


@pytest.fixture
def refusal():
    """The message with which a model is refused."""

    def message(model, overrides=None):
        with pytest.raises(InputError) as caught:
            load(model, overrides).structure()
        return str(caught.value)

    return message
