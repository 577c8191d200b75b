"""Prints the bounds and the cell values of a .vti or .pvti file, as VTK's own reader finds them."""
import json
import sys

from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader

reader = vtkXMLPImageDataReader() if sys.argv[1].endswith("pvti") else vtkXMLImageDataReader()
reader.SetFileName(sys.argv[1])
reader.Update()
image = reader.GetOutput()
arrays = [image.GetCellData().GetArray(name) for name in ("pressure", "velocity")]
print(json.dumps([image.GetBounds()] + [[a.GetValue(n) for n in range(a.GetNumberOfValues())] for a in arrays]))
