"""The drum's part of `brakefem validate`."""

import pytest

from brakefem.validation import drum


@pytest.mark.parametrize("group", [drum.thick, drum.thin])
def test_a_drum_meets_its_closed_forms(group):
    checks = group()
    assert checks and [one for one in checks if not one.passed] == []
