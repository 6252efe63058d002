from signwire.sdk import cached


def test_a_cache_keeps_the_most_recent_results_that_fit_its_bytes():
    made = []

    @cached(1_000_000, lambda result, name, size: len(result))
    def make(name, size):
        made.append(name)
        return bytes(size)

    for name in "ABACAB":
        make(name, 400_000)
    make("huge", 2_000_000), make("huge", 2_000_000), make("A", 400_000)
    assert made == ["A", "B", "C", "B", "huge", "A"]
