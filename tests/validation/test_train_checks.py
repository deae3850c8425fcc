"""The checks of a train that `brakefem validate` prints."""

from brakefem.validation import train


def test_every_check_of_a_train_is_within_its_limit():
    checks = train.checks()
    assert len(checks) == 10 and [check for check in checks if not check.passed] == []
