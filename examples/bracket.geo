// The source of bracket.msh, in millimetres: gmsh -3 bracket.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 100, 40, 60};
Box(2) = {40, 0, 0, 60, 40, 30};   // room for a pipe under the arm
Box(3) = {20, 10, 0, 20, 20, 60};  // a shaft for cables
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
Physical Volume("part") = {4};
Physical Surface("wall") = Surface In BoundingBox{-1, -1, -1, 1, 41, 61};
Physical Curve("tip") = Curve In BoundingBox{99, -1, 59, 101, 41, 61};
Mesh.MeshSizeMin = 40;
Mesh.MeshSizeExtendFromBoundary = 0;
