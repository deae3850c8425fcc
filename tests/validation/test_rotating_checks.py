import pytest

from brakefem.validation import rotating


@pytest.mark.parametrize(
    "group", [rotating.ring_means, rotating.fast_sources, rotating.slow_sources, rotating.every_turn]
)
def test_the_rotating_model_passes_its_checks(group):
    checks = group()
    assert checks and [check for check in checks if not check.passed] == []
