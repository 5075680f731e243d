from types import SimpleNamespace

from rcjoint.solver import crowding


def test_threads_give_way_while_they_wait_for_cores_and_come_back(monkeypatch):
    machine = SimpleNamespace(now=0.0, waited=0.0, threads=8)
    monkeypatch.setattr(crowding, "time", SimpleNamespace(monotonic=lambda: machine.now))
    monkeypatch.setattr(crowding, "seconds_waited", lambda: machine.waited)
    monkeypatch.setattr(crowding, "threads", lambda: machine.threads)
    monkeypatch.setattr(crowding, "set_threads", lambda count: setattr(machine, "threads", count))
    watch, used = crowding.Crowding(), []
    for seconds, waited in [(1, 0.1), (1, 1), (1, 1), (1, 0), (3, 0), (4, 0), (4, 0)]:
        machine.now, machine.waited = machine.now + seconds, machine.waited + waited
        with watch.make_room():
            used.append(machine.threads)
        assert machine.threads == 8
    assert used == [8, 4, 2, 2, 4, 8, 8]
