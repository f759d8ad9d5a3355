/* A parameter as the editor shows it: a row of the operator table or a declaration, and the control that suits it. */
import { asArray, asNumber, asObject, asText, isArray, isObject, type Json, type Path } from '../document/json';
import type { Operator, Parameter, ParameterType } from '../engine/api';
import { isReference } from './references';
import { black, clamp, lanesOf, parseColor, type Lanes } from './values';

export interface Field extends Omit<Parameter, 'default'> {
    default: Json;
    /** How many of a vector's lanes mean something. */
    lanes: number;
    editor?: 'gradient' | 'curve' | 'spline' | 'code' | 'lines' | 'meshes' | 'texture';
    /** Of a declared parameter: a place that reads it, whose neighbours say what its table means. */
    readAt?: Path;
}

export const declarableTypes = ['scalar', 'vector', 'color', 'int', 'bool', 'choice', 'table', 'text'] as const;

const lanesByFamily = new Map([
    ...['Coordinates', 'Solid noise', 'Mesh primitives', 'Mesh filters'].map((family) => [family, 3] as const),
    ...['Arithmetic', 'Tone', 'Colour', 'Code', 'Relief'].map((family) => [family, 4] as const),
]);

/** Parameters that are wired more often than typed, and so always have a socket. */
const usualInputs =
    /^(input|map|size_map|normal|foreground|background|[a-d]|blend\.opacity|mix\.amount|normal_blend\.detail)$/;

function editorOf(operator: Operator, { name, type }: Parameter): Field['editor'] {
    if (type === 'table' && operator.name === 'colorize') return 'gradient';
    if (type === 'table' && operator.name === 'curve') return 'curve';
    if (type === 'table' && operator.name === 'spline' && name !== 'points') return 'spline';
    if (type === 'text' && name === 'code') return 'code';
    if (type === 'text' && name === 'text') return 'lines';
    return type === 'mesh' && name === 'meshes' ? 'meshes' : undefined;
}

export function plainField(parameter: Parameter, lanes: number): Field {
    // The table's defaults hold no objects, but for a reference in an imported declaration, which means nothing here.
    const isLiteral = typeof parameter.default !== 'object' || Array.isArray(parameter.default);
    return { ...parameter, default: isLiteral ? (parameter.default as Json) : null, lanes };
}

export function operatorField(operator: Operator, parameter: Parameter): Field {
    const { name } = parameter;
    const isWired = usualInputs.test(name) || usualInputs.test(`${operator.name}.${name}`);
    const isOperand = operator.family === 'Arithmetic' && parameter.type !== 'color' && name !== 'weights';
    const input = !parameter.constant && (parameter.input === true || isWired || isOperand);
    const lanes = input || name === 'bias' ? 4 : (lanesByFamily.get(operator.family) ?? 2);
    return { ...plainField(parameter, lanes), input, editor: editorOf(operator, parameter) };
}

/** A bare value is short for { "default": value }. */
export function isBare(declaration: Json | undefined): boolean {
    return !isObject(declaration) || isReference(declaration);
}

function inferType(value: Json | undefined): ParameterType {
    if (value === undefined || isReference(value)) return 'vector';
    if (typeof value === 'string') return parseColor(value) ? 'color' : 'text';
    if (isArray(value))
        return value.length <= 4 && value.every((item) => typeof item === 'number') ? 'vector' : 'table';
    return typeof value === 'boolean' ? 'bool' : 'scalar';
}

export function declaredField(name: string, declaration: Json | undefined): Field {
    const members = asObject(isBare(declaration) ? null : declaration);
    const value = isBare(declaration) ? declaration : members.get('default');
    const choices = asArray(members.get('choices')).map((choice) => asText(choice) ?? '');
    const type =
        declarableTypes.find((known) => known === members.get('type')) ??
        (members.has('choices') ? 'choice' : inferType(value));
    const [min, max] = [asNumber(members.get('min')), asNumber(members.get('max'))];
    const bounded = min !== undefined || max !== undefined;
    const isNumber = bounded || ['scalar', 'int', 'bool', 'choice'].includes(type);
    return {
        name,
        type,
        min,
        max,
        bounded,
        choices,
        default: value ?? (isNumber ? clamp(0, min ?? -Infinity, max ?? Infinity) : null),
        constant: !['scalar', 'vector', 'color'].includes(type),
        required: false,
        help: asText(members.get('description')),
        input: value === undefined && type === 'vector',
        lanes: isArray(value) && value.length > 1 ? value.length : 4,
    };
}

export function takesNode({ type }: Field): boolean {
    return type !== 'table' && type !== 'text' && type !== 'mesh';
}

export function defaultLanes(field: Field): Lanes {
    return lanesOf(field.default, field.type === 'color' ? black : undefined);
}

export function choiceIndex(field: Field, value: Json | undefined): number {
    return typeof value === 'string' ? (field.choices ?? []).indexOf(value) : Math.trunc(lanesOf(value)[0]);
}

/** The key that `members` has this field under: its alias, if only that is there. */
export function keyFor(field: Field, members: Json | undefined): string {
    const { name, alias } = field;
    return alias !== undefined && !asObject(members).has(name) && asObject(members).has(alias) ? alias : name;
}

/** What `reader` gets when `value` passes through the declared parameter `declared`, written for it directly. */
export function convert(value: Json, declared: Field, reader: Field | undefined): Json {
    if (isReference(value)) return value;
    switch (declared.type) {
        case 'choice': {
            const index = choiceIndex(declared, value);
            return reader?.type === 'choice' || reader?.type === 'text' ? (declared.choices?.[index] ?? index) : index;
        }
        case 'int':
            return Math.trunc(lanesOf(value)[0]);
        case 'bool':
            return reader?.type === 'bool' ? lanesOf(value)[0] !== 0 : Number(lanesOf(value)[0] !== 0);
        case 'color':
            return parseColor(value) && (reader?.type === 'color' || reader?.type === 'vector')
                ? value
                : lanesOf(value, defaultLanes(declared));
        default:
            return value;
    }
}
