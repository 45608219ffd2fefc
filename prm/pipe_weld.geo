// The wall of a pipe, with the radius along x, and a V-shaped girth weld at y = 0.
bore = 150; outside = 160; half_length = 20;
heights[] = {-half_length, -1.5, 1.5, half_length};
For i In {0:3}
  Point(1 + i) = {bore, heights[i], 0};
  Point(5 + i) = {outside, heights[i] * ((i == 1 || i == 2) ? 3 : 1), 0};
  Line(1 + i) = {1 + i, 5 + i};
EndFor
For i In {0:2}
  Line(5 + i) = {1 + i, 2 + i};
  Line(8 + i) = {5 + i, 6 + i};
  Curve Loop(1 + i) = {1 + i, 8 + i, -(2 + i), -(5 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1:4} = 7;
Transfinite Curve{5, 7, 8, 10} = 10;
Transfinite Curve{6, 9} = 5;
Transfinite Surface{1:3};
Recombine Surface{1:3};

Physical Curve("bore") = {5:7};
Physical Curve("outside") = {8:10};
Physical Curve("bottom") = {1};
Physical Curve("top") = {4};
Physical Surface("base") = {1, 3};
Physical Surface("weld") = {2};
