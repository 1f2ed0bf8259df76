"""GeoPackage and Shapefile, by way of GDAL (pyogrio). A layer is a table as in `csv`, with a geometry in each row."""
