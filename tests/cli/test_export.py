"""``p300kit export``."""

from spelling_runs import command, write_run

from p300kit.offline.export import read_epochs


def test_options_reach_the_file(tmp_path):
    run, output = write_run(tmp_path / "Zoë 1.dat", "HI"), tmp_path / "époques 1.h5"
    options = "--window", -500, 500, "--channels", "1-3", "--band", 1, 20, "--anonymise", "--json"
    counts = {"runs": 1, "selections": 2, "epochs": 120, "channels": 3, "samples": 128}
    assert command("export", run, "-o", output, *options).json == {**counts, "output": str(output)}
    held = read_epochs(output)
    assert (held["times"][0], held["band"].tolist(), held["anonymised"]) == (-0.5, [1, 20], 1)


def test_it_says_what_anonymising_cannot_hide(tmp_path):
    arguments = "export", write_run(tmp_path / "a.dat", "HI"), "-o", tmp_path / "e.h5"
    assert command(*arguments).out.endswith("120 epochs of 8 channels by 128 samples.\n")
    assert "spell a name" in command(*arguments, "--anonymise").out


def test_an_input_is_never_overwritten(tmp_path):
    run = write_run(tmp_path / "a.dat", "HI")
    before = run.read_bytes()
    command("export", run, "-o", run).refused(run, "one of the inputs")
    assert run.read_bytes() == before
