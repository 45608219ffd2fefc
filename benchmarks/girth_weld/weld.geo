// The wall of a pipe, with the radius along x. A weld in a groove of 60 degrees lies at y = 0, with a
// heat-affected zone on each side.
bore = 228; wall = 12; half_length = 150; root = 1; zone = 3;
flank = wall * Tan(Pi / 6); shift = zone / Cos(Pi / 6);
inner[] = {-half_length, -30, -root - shift, -root, root, root + shift, 30, half_length};
For i In {0:7}
  Point(1 + i) = {bore, inner[i], 0};
  Point(9 + i) = {bore + wall, inner[i] + (i < 2 || i > 5 ? 0 : (i < 4 ? -flank : flank)), 0};
  Line(1 + i) = {1 + i, 9 + i};
EndFor
nodes[] = {21, 8, 3, 5, 3, 8, 21};
For i In {0:6}
  Line(9 + i) = {1 + i, 2 + i};
  Line(16 + i) = {9 + i, 10 + i};
  Transfinite Curve{9 + i, 16 + i} = nodes[i];
  Curve Loop(1 + i) = {1 + i, 16 + i, -(2 + i), -(9 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1:8} = 7;
Transfinite Surface{1:7};
Recombine Surface{1:7};

Physical Curve("bore") = {9:15};
Physical Curve("near") = {10:14};
Physical Curve("outside") = {16:22};
Physical Curve("bottom") = {1};
Physical Curve("top") = {8};
Physical Surface("base") = {1, 2, 6, 7};
Physical Surface("zone") = {3, 5};
Physical Surface("weld") = {4};
