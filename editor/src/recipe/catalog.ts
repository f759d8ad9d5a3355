/* What a node can be: the engine's tables, and the subroutines, filters and imports that hide or add to them. */
import type { Document } from '../document/document';
import { asArray, asObject, asText, isObject, type Json, type Path } from '../document/json';
import type { Operator, Signature, Tables } from '../engine/api';
import { declaredField, operatorField, plainField, type Field } from './fields';
import { operatorOf, outputKeys, outputName } from './scope';

export interface Kind {
    name: string;
    alias?: string;
    origin: 'built-in' | 'subroutine' | 'filter' | 'import';
    family: string;
    help: string;
    fields: Field[];
    /** Of a call; the first is also what a plain reference gives. */
    outputs: string[];
}

function builtIn(operator: Operator): Kind {
    return {
        ...operator,
        origin: 'built-in',
        fields: operator.parameters.map((row) => operatorField(operator, row)),
        outputs: [],
    };
}

function declaredFields(definition: Json | undefined): Field[] {
    return [...asObject(asObject(definition).get('parameters'))].map(([name, entry]) => declaredField(name, entry));
}

export function filterInputs(definition: Json | undefined): string[] {
    const inputs = asObject(definition).get('inputs');
    if (inputs === undefined) return asObject(asObject(definition).get('parameters')).has('input') ? [] : ['input'];
    return isObject(inputs) ? [...inputs.keys()] : asArray(inputs).map((name) => asText(name) ?? '');
}

function filterFields(definition: Json | undefined): Field[] {
    const fields = [
        ...filterInputs(definition).map((name) => declaredField(name, new Map())),
        ...declaredFields(definition),
    ];
    const seed: Field = {
        ...declaredField('seed', 0),
        type: 'int',
        constant: true,
        min: 0,
        max: 100,
        help: 'Picks another take.',
    };
    return fields.some(({ name }) => name === 'seed') ? fields : [...fields, seed];
}

export class Catalog {
    readonly operators: Kind[];
    readonly primitives: Kind[];
    readonly meshFilters: Kind[];

    /** `signatures` tell of the imports, which only the engine can read. */
    constructor(
        readonly tables: Tables,
        private readonly signatures: readonly Signature[] = [],
    ) {
        this.operators = tables.operators.map(builtIn);
        this.primitives = tables.meshPrimitives.map(builtIn);
        this.meshFilters = tables.meshFilters.map(builtIn);
    }

    builtIn(name: string): Kind | undefined {
        return this.operators.find((kind) => kind.name === name || kind.alias === name);
    }

    /** The names that a new subroutine, filter or import must not hide. */
    takenNames(recipe: Document): string[] {
        const own = ['subroutines', 'filters', 'imports'].flatMap((table) => recipe.keys([table]));
        return [...own, ...this.operators.flatMap(({ name, alias }) => [name, alias ?? name])];
    }

    kind(recipe: Document, name: string): Kind | undefined {
        for (const origin of ['subroutine', 'filter'] as const) {
            const definition = recipe.get([`${origin}s`, name]);
            if (definition === undefined) continue;
            const help = asText(asObject(definition).get('description')) ?? '';
            if (origin === 'filter')
                return { name, origin, family: 'Custom filters', help, fields: filterFields(definition), outputs: [] };
            return {
                name,
                origin,
                family: 'Subroutines',
                help,
                fields: declaredFields(definition),
                outputs: outputKeys(recipe, name).map(outputName),
            };
        }
        if (!recipe.members(['imports']).has(name) && !name.includes('/')) return this.builtIn(name);
        const signature = this.signatures.find((candidate) => candidate.name === name);
        if (!signature) return undefined;
        const fields = signature.parameters.map((row) =>
            plainField(row, Array.isArray(row.default) ? row.default.length : 4),
        );
        return { ...signature, origin: 'import', family: 'Imports', fields };
    }

    /** All that a node of this recipe can be, its own first. */
    kinds(recipe: Document): Kind[] {
        const own = [
            ...recipe.keys(['subroutines']),
            ...recipe.keys(['filters']),
            ...this.signatures.map(({ name }) => name),
        ];
        return [...new Set([...own, ...this.operators.map(({ name }) => name)])].flatMap(
            (name) => this.kind(recipe, name) ?? [],
        );
    }

    /** The parameters that every built-in operator with an `input` also takes. */
    inputTransform(kind: Kind | undefined): Field[] {
        if (kind?.origin !== 'built-in' || !kind.fields.some(({ name }) => name === 'input')) return [];
        return this.tables.inputTransform.filter(({ name }) => name !== 'input').map((row) => plainField(row, 3));
    }

    /** The parameter that reads the value at `path`, if that is one of a node, a mesh or a material. */
    fieldAt(recipe: Document, path: Path): Field | undefined {
        const isNamed = ({ name, alias }: Field): boolean => path.at(-1) === name || path.at(-1) === alias;
        if (path[0] === 'materials') return this.tables.materialMembers.map((row) => plainField(row, 2)).find(isNamed);
        if (path.at(-2) !== 'parameters') return undefined;
        const holder = recipe.members(path.slice(0, -2));
        const kind =
            this.primitives.find(({ name }) => name === holder.get('primitive')) ??
            this.meshFilters.find(({ name }) => name === holder.get('filter')) ??
            this.kind(recipe, operatorOf(holder));
        return kind?.fields.find(isNamed);
    }
}
