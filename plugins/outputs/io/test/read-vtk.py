"""Reads the last frame of a series with VTK's own readers, and prints what they found as JSON."""
import json
import os
import sys
from xml.etree import ElementTree

from vtkmodules.vtkFiltersCore import vtkMassProperties
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader, vtkXMLPolyDataReader


def last_frame(name, reader):
    frames = ElementTree.parse(os.path.join(sys.argv[1], name)).findall("Collection/DataSet")
    reader.SetFileName(os.path.join(sys.argv[1], frames[-1].get("file")))
    reader.Update()
    return [float(frame.get("timestep")) for frame in frames], reader.GetOutput()


times, image = last_frame("fields.pvd", vtkXMLGenericDataObjectReader())
_, surface = last_frame("surface.pvd", vtkXMLPolyDataReader())
data = image.GetCellData()
cell = int(sys.argv[2])
bounds = [0.0] * 6
image.GetCellBounds(cell, bounds)
found = {
    "times": times,
    "cells": image.GetNumberOfCells(),
    "centre": [(bounds[2 * a] + bounds[2 * a + 1]) / 2 for a in range(3)],
    "values": {data.GetArrayName(i): data.GetArray(i).GetTuple(cell) for i in range(data.GetNumberOfArrays())},
    "facets": surface.GetNumberOfCells(),
    "surfaceBounds": surface.GetBounds(),
}
if surface.GetNumberOfPolys():
    mass = vtkMassProperties()
    mass.SetInputData(surface)
    found["volume"] = mass.GetVolume()
print(json.dumps(found))
