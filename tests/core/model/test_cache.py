from signwire.sdk import cached


class Result:
    pass


def maker(made):
    @cached(1_000_000, lambda result, name, size: size)
    def make(name, size):
        made.append(name)
        return Result()

    return make


def test_a_cache_keeps_the_most_recent_results_that_fit_its_bytes():
    make = maker(made := [])
    for name in "ABACAB":
        make(name, 400_000)
    assert made == ["A", "B", "C", "B"]


def test_a_result_that_is_too_large_pushes_nothing_out_and_lasts_only_while_in_use():
    make = maker(made := [])
    make("small", 1)
    in_use = make("huge", 2_000_000)
    assert make("huge", 2_000_000) is in_use
    del in_use
    make("huge", 2_000_000), make("small", 1)
    assert made == ["small", "huge", "huge"]
