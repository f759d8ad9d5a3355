// Usage: validate-recipes.js SCHEMA RECIPE... Prints "valid" or "invalid", and why, for each recipe.
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';

const [schema, ...recipes] = process.argv.slice(2);
const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const ajv = new Ajv({ strictTypes: true, inlineRefs: false, code: { optimize: false } });
const validate = ajv.compile(json(schema));
for (const path of recipes) {
    console.log(validate(json(path)) ? `valid ${path}` : `invalid ${path}: ${ajv.errorsText(validate.errors)}`);
}
