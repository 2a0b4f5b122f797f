// What web-ifc and the Khronos validator make of each file named on the command line, as JSON in the first.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const WebIFC = require("web-ifc");
const validator = require("gltf-validator");

const api = new WebIFC.IfcAPI();
await api.Init();

function linesOf(model, type) {
  const ids = api.GetLineIDsWithType(model, type);
  return Array.from({ length: ids.size() }, (_, index) => api.GetLine(model, ids.get(index)));
}

function readIfc(bytes) {
  const model = api.OpenModel(bytes, { COORDINATE_TO_ORIGIN: false });
  const elements = new Map();
  const element = (id) => {
    if (!elements.has(id)) {
      const line = api.GetLine(model, id);
      const [name, objectType] = [line.Name?.value, line.ObjectType?.value];
      elements.set(id, { name, objectType, sets: {}, colours: [], box: null });
    }
    return elements.get(id);
  };
  for (const link of linesOf(model, WebIFC.IFCRELDEFINESBYPROPERTIES)) {
    const set = api.GetLine(model, link.RelatingPropertyDefinition.value, true);
    const values = (set.HasProperties ?? []).map((each) => [each.Name.value, each.NominalValue?.value ?? null]);
    for (const owner of link.RelatedObjects) element(owner.value).sets[set.Name.value] = Object.fromEntries(values);
  }
  api.StreamAllMeshes(model, (mesh) => {
    const own = element(mesh.expressID);
    own.box = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
    for (let index = 0; index < mesh.geometries.size(); index++) {
      const { color, flatTransformation: m, geometryExpressID } = mesh.geometries.get(index);
      const geometry = api.GetGeometry(model, geometryExpressID);
      const v = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      own.colours.push([color.x, color.y, color.z, color.w]);
      for (let at = 0; at < v.length; at += 6) {
        const [x, y, z] = [0, 1, 2].map((row) => m[row] * v[at] + m[row + 4] * v[at + 1] + m[row + 8] * v[at + 2] + m[row + 12]);
        [x, -z, y].forEach((value, axis) => { // web-ifc gives metres with Y up
          own.box[0][axis] = Math.min(own.box[0][axis], value);
          own.box[1][axis] = Math.max(own.box[1][axis], value);
        });
      }
      geometry.delete();
    }
  });
  api.CloseModel(model);
  return [...elements.values()];
}

const [target, ...paths] = process.argv.slice(2);
const found = {};
for (const path of paths) {
  const bytes = new Uint8Array(readFileSync(path));
  found[path] = path.endsWith(".glb") ? (await validator.validateBytes(bytes)).issues : readIfc(bytes);
}
writeFileSync(target, JSON.stringify(found));
