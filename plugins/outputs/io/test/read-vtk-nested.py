"""Reads a .vthb file with VTK's own reader, and prints what it found as JSON."""
import json
import sys

from vtkmodules.vtkIOXML import vtkXMLUniformGridAMRReader

reader = vtkXMLUniformGridAMRReader()
reader.SetFileName(sys.argv[1])
reader.SetMaximumLevelsToReadByDefault(0)
reader.Update()
mesh = reader.GetOutput()
mesh.Audit()
found = []
for level in range(mesh.GetNumberOfLevels()):
    for index in range(mesh.GetNumberOfDataSets(level)):
        patch = mesh.GetDataSet(level, index)
        values = patch.GetCellData().GetArray("fraction")
        found.append(
            {
                "level": level,
                "bounds": patch.GetBounds(),
                "visible": sum(patch.IsCellVisible(n) for n in range(patch.GetNumberOfCells())),
                "values": [values.GetValue(n) for n in range(patch.GetNumberOfCells())],
            }
        )
print(json.dumps(found))
