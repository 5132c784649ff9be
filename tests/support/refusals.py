"""Asserting on the errors that users see."""

import pytest

from pipeline.core.errors import InputError
from pipeline.core.messages import LANGUAGES


def refusal(function, *arguments, **keywords):
    """The notice with which the call is refused, once it is known to word in every language."""
    with pytest.raises(InputError) as raised:
        function(*arguments, **keywords)
    assert len({raised.value.text(language) for language in LANGUAGES}) == len(LANGUAGES)
    return raised.value.notice
