Geolife trajectory
WGS 84
Altitude is in Feet
Reserved 3
0,2,255,My Track
0
2,1,0,50,25569.5,1970-01-01,12:00:00
4,5;3;1;0;0
