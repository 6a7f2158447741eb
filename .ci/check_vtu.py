"""Runs a case, and reads every VTU file with VTK's own reader and with meshio."""

import csv
import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import VTK_QUADRATIC_TRIANGLE, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

COMMAND = Path(__file__).parent.parent / "dist/cli/main.js"
NAME = '<disque> & "é"'
PROBE = [0.3, 0.8]
CASE = {
    "fluid": {"mesh": {"rectangle": {"from": [0, 0], "to": [1, 1]}, "size": 0.08}, "density": 1, "viscosity": 0.01},
    "boundaries": [{"on": "top", "velocity": [1, 0]}],
    "solids": [
        {
            "name": NAME,
            "mesh": {"circle": {"center": [0.6, 0.5], "radius": 0.2}, "size": 0.06},
            "density": 1,
            "shearModulus": 1,
        }
    ],
    "time": {"step": 0.01, "end": 0.1},
    "control": {"displacement": [-0.1, 0], "responseTime": 0.1},
    "probes": [{"name": "probe", "at": PROBE}],
    "output": {"every": 0.05},
}
COMPONENTS = {
    "fluid": {"velocity": 3, "pressure": 1, "vorticity": 1, "wall_shear_stress": 3},
    NAME: {"velocity": 3, "displacement": 3, "stress": 6, "total_stress": 6, "control_force": 3},
}


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, event: complaints.append(event))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints, path
    return reader.GetOutput()


def point_array(grid, name):
    return vtk_to_numpy(grid.GetPointData().GetArray(name))


def area(mesh):
    """The integral of x dy round each curved triangle, by Simpson's rule, which is exact here."""
    nodes = mesh.points[mesh.cells_dict["triangle6"]]
    x, y = nodes[..., 0].T, nodes[..., 1].T
    total = 0
    for a, m, b in [(0, 3, 1), (1, 4, 2), (2, 5, 0)]:
        slopes = 4 * y[m] - 3 * y[a] - y[b], y[b] - y[a], 3 * y[b] + y[a] - 4 * y[m]
        total += (x[a] * slopes[0] + 4 * x[m] * slopes[1] + x[b] * slopes[2]).sum() / 6
    return total


class Fields(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        folder = Path(scratch.name)
        (folder / "case.json").write_text(json.dumps(CASE))
        subprocess.run(["node", COMMAND, "run", folder / "case.json", "--out", folder, "--quiet"], check=True)
        with open(folder / "series.csv", encoding="utf-8", newline="") as series:
            cls.last = {column: float(cell) for column, cell in list(csv.DictReader(series))[-1].items()}
        cls.files = {
            (entry.get("name"), float(entry.get("timestep"))): folder / entry.get("file")
            for entry in ElementTree.parse(folder / "fields.pvd").iter("DataSet")
        }

    def test_the_index_lists_each_mesh_at_each_time(self):
        self.assertEqual(list(self.files), [(name, time) for time in (0, 0.05, 0.1) for name in ("fluid", NAME)])

    def test_both_readers_find_the_same_quadratic_triangles_and_arrays(self):
        for (name, _), path in self.files.items():
            grid, mesh = read(path), meshio.read(path)
            self.assertEqual(set(vtk_to_numpy(grid.GetCellTypesArray())), {VTK_QUADRATIC_TRIANGLE})
            cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 6)
            np.testing.assert_array_equal(cells, mesh.cells_dict["triangle6"])
            np.testing.assert_array_equal(vtk_to_numpy(grid.GetPoints().GetData()), mesh.points)
            self.assertEqual(set(mesh.point_data), set(COMPONENTS[name]))
            for array, components in COMPONENTS[name].items():
                self.assertEqual(grid.GetPointData().GetArray(array).GetNumberOfComponents(), components)
                np.testing.assert_array_equal(point_array(grid, array), mesh.point_data[array])
                self.assertTrue(np.isfinite(mesh.point_data[array]).all())

    def test_vtk_interpolates_the_flow_as_the_solver_does(self):
        points, where, probe = vtkPoints(), vtkPolyData(), vtkProbeFilter()
        points.SetDataTypeToDouble()
        points.InsertNextPoint(*PROBE, 0)
        where.SetPoints(points)
        probe.SetInputData(where)
        probe.SetSourceData(read(self.files["fluid", 0.1]))
        probe.Update()
        found = [*point_array(probe.GetOutput(), "velocity")[0], point_array(probe.GetOutput(), "pressure")[0]]
        np.testing.assert_allclose(found, [self.last["probe.ux"], self.last["probe.uy"], 0, self.last["probe.p"]], 1e-9)

    def test_the_solid_is_deformed_by_its_displacement(self):
        start, end = (meshio.read(self.files[NAME, time]) for time in (0, 0.1))
        np.testing.assert_allclose(end.points - end.point_data["displacement"], start.points, atol=1e-14)
        self.assertLess(end.point_data["displacement"][:, 0].mean(), -0.005)
        self.assertAlmostEqual(area(end), self.last[f"{NAME}.area"], 12)
        self.assertAlmostEqual(area(meshio.read(self.files["fluid", 0.1])), 1, 12)
        for array in ("stress", "control_force"):
            self.assertGreater(np.abs(end.point_data[array]).max(), 0)
        self.assertFalse(end.point_data["stress"][:, [2, 4, 5]].any())

    def test_the_total_stress_holds_the_pressure(self):
        solid = meshio.read(self.files[NAME, 0.1])
        added = solid.point_data["total_stress"] - solid.point_data["stress"]
        self.assertGreater(np.abs(added[:, 0]).max(), 0)
        self.assertFalse(added[:, [2, 4, 5]].any())

    def test_the_shear_stress_lies_along_the_walls_and_holds_the_lid_back(self):
        fluid = meshio.read(self.files["fluid", 0.1])
        shear, (x, y, _) = fluid.point_data["wall_shear_stress"], fluid.points.T
        between = (0 < x) & (x < 1)
        self.assertFalse(shear[between & (0 < y) & (y < 1)].any())
        lid = shear[(0.2 < x) & (x < 0.8) & (y == 1)]
        self.assertTrue(len(lid) > 0 and (lid[:, 0] < 0).all())
        np.testing.assert_allclose(lid[:, 1:], 0, atol=1e-12)


unittest.main()
