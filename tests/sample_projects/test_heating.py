from fracscope import open_project


def test_the_sample_meets_its_truth_and_is_saved(tmp_path, run_json):
    checks = run_json("demo", "heating", "--save", tmp_path / "heating.fracscope")["checks"]
    assert len(checks) == 6
    for check in checks:
        assert abs(check["estimate"] - check["truth"]) <= check["tolerance"], check
    project = open_project(tmp_path / "heating.fracscope")
    assert [step.method for step in project.history] == ["heating", "heating", "coda"]
    assert project.history[0].result.series.traces.shape[1] == 32
    assert all(own.synthetic for own in project.datasets)
