// A channel with a round post. gmsh -2 channel.geo writes channel.msh.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2, -1, 0, 4, 2};
Disk(2) = {0, 0, 0, 0.3};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("post") = Curve In BoundingBox{-0.4, -0.4, -1, 0.4, 0.4, 1};
Physical Surface("water") = {3};
Mesh.MeshSizeMax = 0.11;
Mesh.MeshSizeFromCurvature = 40;
