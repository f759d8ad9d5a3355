/* What a new recipe starts as. */

export const newMaterial = `{
  "asset": { "version": "1.0" },
  "operators": {},
  "outputs": {},
  "extras": {
    "layout": {
      "outputs": {
        "base_color": [760, 0],
        "roughness": [760, 156],
        "normal": [760, 312]
      }
    }
  }
}
`;

export const newModel = `{
  "asset": { "version": "1.0" },
  "meshes": {
    "cube": { "primitive": "cube" }
  }
}
`;
