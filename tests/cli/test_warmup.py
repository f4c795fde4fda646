import signal

from spg import api


def test_compiles_on_the_given_number_of_processes(run, monkeypatch):
    jobs = []
    monkeypatch.setattr(api, "warm_up", jobs.append)
    finished = run("warmup", "--jobs", 3)
    assert (finished.code, jobs) == (0, [3])
    assert "ready" in finished.out


def test_an_interrupted_warmup_does_not_claim_success(run, monkeypatch):
    monkeypatch.setattr(api, "warm_up", lambda _: signal.raise_signal(signal.SIGTERM))
    assert run("warmup") == (130, "", "spg: interrupted\n")
