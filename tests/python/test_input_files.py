"""Regions from saved fields and bodies from meshes, with files that NumPy and VTK wrote."""

import json
import shutil

import numpy as np
import pytest
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersSources import vtkSphereSource
from vtkmodules.vtkIOGeometry import vtkSTLWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

import twofluid

X, Y = np.meshgrid((np.arange(12) + 0.5) / 6, (np.arange(8) + 0.5) / 8)
FIELDS = {"density": 1 + X + Y**2, "u": X * Y, "v": -Y, "pressure": 2 + np.sin(X)}


def gas(region, cells=(12, 8)):
    return {
        "domain": {"lower": [0, 0], "upper": [2, 1], "cells": list(cells)},
        "fluids": [{"name": "gas", "eos": "ideal", "gamma": 1.4}],
        "regions": [{"shape": "all"} | region],
        "time": {"end": 0.1},
    }


def start(case, **options):
    return twofluid.Simulation(case, backend="cpu", precision="f64", **options)


def assert_starts_from_the_fields(path):
    found = start(gas({"from": str(path)})).fields()
    for name, values in FIELDS.items():
        assert found[name] == pytest.approx(values, rel=1e-6), name


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("convert", [np.asarray, np.asfortranarray, lambda a: a.astype(">f4")])
@pytest.mark.parametrize("centers", [{}, {"x": X[0], "y": Y[:, 0]}])
def test_numpys_archives(tmp_path, save, convert, centers):
    save(tmp_path / "a.npz", **{name: convert(a) for name, a in FIELDS.items()}, **centers)
    assert_starts_from_the_fields(tmp_path / "a.npz")


@pytest.mark.parametrize("mode", ["Ascii", "Binary", "Appended", "Raw"])
@pytest.mark.parametrize("compressor", ["None", "ZLib"])
@pytest.mark.parametrize("header", ["UInt32", "UInt64"])
def test_vtks_images(tmp_path, mode, compressor, header):
    image, writer = vtkImageData(), vtkXMLImageDataWriter()
    image.SetDimensions(13, 9, 1)
    image.SetSpacing(1 / 6, 1 / 8, 1)
    for name, values in FIELDS.items():
        array = numpy_to_vtk(values.ravel(), deep=True)
        array.SetName(name)
        image.GetCellData().AddArray(array)
    writer.SetInputData(image)
    writer.SetFileName(str(tmp_path / "a.vti"))
    writer.SetEncodeAppendedData(mode != "Raw")
    getattr(writer, "SetDataModeTo" + mode.replace("Raw", "Appended"))()
    getattr(writer, "SetCompressorTypeTo" + compressor)()
    getattr(writer, "SetHeaderTypeTo" + header)()
    writer.Write()
    assert_starts_from_the_fields(tmp_path / "a.vti")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pressure": None}, ["pressure", "missing"]),
        ({"v": None}, ["`v`", "missing"]),
        ({"u": FIELDS["u"].T}, ["`u`", "shape"]),
        ({"density": np.where(X > 1.9, -1, 1.0)}, ["density", "-1"]),
        ({"pressure": np.where(Y > 0.9, np.nan, 1.0)}, ["pressure", "NaN"]),
        ({"alpha_water": X}, ["alpha_water", "lacks"]),
        ({"density": X.astype(complex)}, ["density"]),
        ({name: values[0] for name, values in FIELDS.items()}, ["1D", "2D"]),
    ],
)
def test_a_faulty_archive_is_named(tmp_path, changes, words):
    fields = {name: a for name, a in (FIELDS | changes).items() if a is not None}
    np.savez(tmp_path / "a.npz", **fields)
    with pytest.raises(twofluid.CaseError) as refusal:
        start(gas({"from": str(tmp_path / "a.npz")}))
    assert all(word in str(refusal.value) for word in ["regions[0].from", *words]), refusal.value


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("kind", ["npz", "vti", "csv"])
@pytest.mark.parametrize(
    ("name", "cells", "end"),
    [
        ("helium-bubble", "60x15", 5e-5),
        ("water-air-tube", "100", 1e-4),
        ("bubble-curved-wall", "45x25", 2e-6),
    ],
)
def test_another_grid_keeps_each_fluids_mass(program, tmp_path, kind, name, cells, end):
    settings = {"time.end": end, "output": {"formats": [kind]}, "bodies": []}
    sets = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    program("run", name, "--cells", cells, *sets, "--precision=f64", "--backend=cpu", "--out=a")
    saved = np.genfromtxt(tmp_path / "a/history.csv", delimiter=",", names=True)[-1]
    settings["regions"] = [{"shape": "all", "from": str(max(tmp_path.glob(f"a/fields_*.{kind}")))}]
    masses = [column for column in saved.dtype.names if column.startswith("mass_")]
    assert len(masses) == 2
    for factor in (0.7, 1, 2.3):
        counts = [int(factor * int(count)) for count in cells.split("x")]
        options = {"cells": counts, "set": settings | {"time.end": 1e-12}, "precision": "f64"}
        history = twofluid.run(name, tmp_path / str(factor), progress=False, **options).history
        for column in masses:
            assert history[column][0] == pytest.approx(saved[column], rel=1e-12), (factor, column)


def write_ball(path, is_text):
    ball, writer = vtkSphereSource(), vtkSTLWriter()
    ball.SetCenter(1, 0.5, 0)
    ball.SetRadius(0.3)
    writer.SetInputConnection(ball.GetOutputPort())
    writer.SetFileName(str(path))
    writer.SetFileType(1 if is_text else 2)
    writer.Write()


@pytest.mark.parametrize("is_text", [False, True])
def test_a_run_resumes_to_the_bit_after_its_files_are_moved(program, tmp_path, is_text):
    (tmp_path / "inputs").mkdir()
    write_ball(tmp_path / "inputs/ball.stl", is_text)
    np.savez(tmp_path / "inputs/a.npz", **FIELDS)
    case = gas({"from": "inputs/a.npz"}, (48, 24)) | {
        "bodies": [{"name": "ball", "shape": "stl", "file": "inputs/ball.stl"}],
        "sources": [{"shape": "box", "upper": [0.5, 0.5], "heat": "9*(0.02 < t < 0.07)"}],
        "boundaries": {"x": ["wall", {"type": "pressure", "pressure": "3 + t"}]},
        "output": {"formats": ["npz"]},
    }
    (tmp_path / "case.json").write_text(json.dumps(case))
    whole = twofluid.run(tmp_path / "case.json", tmp_path / "whole", backend="cpu", progress=False)
    program("run", "case.json", "--backend=cpu", "--out=parts", "--steps=5")
    shutil.rmtree(tmp_path / "inputs")
    program("run", "case.json", "--backend=cpu", "--out=parts", "--steps=5", "--resume")
    (tmp_path / "parts").rename(tmp_path / "moved")
    program("run", "moved/case.json", "--backend=cpu", "--out=moved", "--resume")
    program("render", "moved")
    [expected, found] = [
        np.load(max(tmp_path.glob(f"{out}/fields_*.npz"))) for out in ("whole", "moved")
    ]
    assert all(np.array_equal(found[name], expected[name]) for name in expected)
    assert 100 < found["body"].sum() < 170 and abs(whole.history["force_ball_x"][-1]) > 0.01
