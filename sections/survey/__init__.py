"""Make solids of what surveyors deliver: rough meshes, skins and point clouds."""
