import pytest

from storage.record.kinds import KINDS, kinds_of

# The reader makes these two from a table of another kind.
DERIVED = {"monthly_length_sample": "length_sample", "climate_index": "monthly"}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_kind_is_recognised_by_its_own_columns_and_has_a_spanish_label(kind):
    assert kinds_of({*kind.keys, *kind.variables}) == [DERIVED.get(kind.name, kind.name)]
    assert kind.label.es != kind.name
    assert all(map(kind.holds, kind.stands_for.values()))


def test_a_table_by_age_may_be_of_several_kinds_or_of_none():
    assert kinds_of({"age", "weight", "mature", "count"}) == ["maturity", "weight_at_age"]
    assert kinds_of({"age", "year"}) == []
