/* One scope of a recipe as the canvas draws it: cards with ports, and wires between them. */
import type { Document } from '../document/document';
import { asObject, type Json, type Path } from '../document/json';
import type { NodeTarget } from '../engine/api';
import type { Catalog, Kind } from '../recipe/catalog';
import { declaredField, keyFor } from '../recipe/fields';
import { allOutputs } from '../recipe/outputs';
import type { CardName } from '../recipe/positions';
import { allUses, type Reference, type Use } from '../recipe/references';
import { bodyPath, nodesOf, nodesPath, operatorOf, outputName, outputPath, type Scope } from '../recipe/scope';

export interface Port {
    id: string;
    /** An input's key in "parameters", or the name of a call's output; empty for a card's only one. */
    key: string;
    label: string;
    wired: boolean;
    /** From the top of the card. */
    y: number;
}

export interface Card extends CardName {
    id: string;
    title: string;
    subtitle: string;
    family: string;
    inputs: Port[];
    outputs: Port[];
    picture?: NodeTarget;
    /** The room for labels on the left and on the right of the picture. */
    gutters: [number, number];
    width: number;
    height: number;
}

export interface Wire {
    id: string;
    source: string;
    sourceHandle: string;
    target: string;
    targetHandle: string;
    /** Of the reference. */
    path: Path;
}

export interface Graph {
    cards: Map<string, Card>;
    wires: Wire[];
}

/** In pixels. The style sheet has the same. */
const size = { header: 36, picture: 96, margin: 6, row: 20, letter: 6 };

/** React Flow puts ids into selectors, so they hold no character that a name from a recipe could break one with. */
const encode = (name: string): string => name.replace(/\W/g, (letter) => `-${letter.charCodeAt(0)}-`);

export const cardId = ({ table, key }: CardName): string => `${table}:${encode(key)}`;
export const nodeId = (key: string): string => cardId({ table: 'operators', key });
const portId = (key: string): string => `port:${encode(key)}`;

export function sourceOf(card: Card, handle: string | null | undefined): Reference {
    const output = card.outputs.find(({ id }) => id === handle)?.key;
    return { table: card.table, key: card.key, output: output === '' ? undefined : output };
}

type PortName = Pick<Port, 'key' | 'label'>;
type Outline = Omit<Card, 'id' | 'inputs' | 'outputs' | 'gutters' | 'width' | 'height'> & {
    inputs: PortName[];
    outputs: PortName[];
};

const only: PortName[] = [{ key: '', label: '' }];

function measure(outline: Outline, wiredPorts: ReadonlySet<string>): Card {
    const id = cardId(outline);
    const hasPicture = outline.table !== 'parameters';
    const body = hasPicture
        ? Math.max(size.picture, size.row * Math.max(outline.inputs.length, outline.outputs.length))
        : 0;
    const place = (ports: PortName[], side: string): Port[] =>
        ports.map((port, i) => ({
            ...port,
            id: portId(port.key),
            wired: wiredPorts.has(`${id} ${side} ${portId(port.key)}`),
            y: hasPicture ? size.header + body / 2 + size.row * (i - (ports.length - 1) / 2) : size.header / 2,
        }));
    const gutter = (ports: PortName[]): number =>
        2 * size.margin +
        size.letter *
            Math.min(
                ports.reduce((most, { label }) => Math.max(most, label.length), 0),
                10,
            );
    return {
        ...outline,
        id,
        inputs: place(outline.inputs, 'in'),
        outputs: place(outline.outputs, 'out'),
        gutters: [gutter(outline.inputs), gutter(outline.outputs)],
        width: gutter(outline.inputs) + size.picture + gutter(outline.outputs),
        height: size.header + (hasPicture ? body + size.margin : 0),
    };
}

function inputsOf(kind: Kind | undefined, node: Json, wired: readonly string[]): PortName[] {
    const parameters = asObject(node).get('parameters');
    const known = (kind?.fields ?? []).map((field) => ({
        key: keyFor(field, parameters),
        label: field.name,
        always: field.input,
    }));
    const others = wired.filter((key) => !known.some((port) => port.key === key)).map((key) => ({ key, label: key }));
    return [
        ...known
            .filter(({ key, always }) => always === true || wired.includes(key))
            .map(({ key, label }) => ({ key, label })),
        ...others,
    ];
}

/** A call's outputs, and those that references name though it has none such. */
function outputsOf(kind: Kind | undefined, read: readonly Use[]): PortName[] {
    const known = kind?.outputs ?? [];
    const unknown = [
        ...new Set(read.flatMap(({ output }) => (output === undefined || known.includes(output) ? [] : [output]))),
    ];
    const names = [...(known.length > 1 ? known : []), ...unknown].map((key) => ({ key, label: key }));
    return known.length > 1 ? names : [...only, ...names];
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
    const groups = new Map<string, T[]>();
    for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
    return groups;
}

export function readGraph(recipe: Document, catalog: Catalog, scope: Scope): Graph {
    const nodes = nodesOf(recipe, scope);
    const parameters = scope === null ? new Map<string, Json>() : recipe.members([...bodyPath(scope), 'parameters']);
    const subroutine = scope ?? undefined;
    const uses = allUses(recipe).filter(
        (use) =>
            use.scope === scope &&
            (use.table === 'operators' ? nodes.has(use.key) : use.table === 'parameters' && use.owner !== null),
    );
    const depth = nodesPath(recipe, scope).length;
    const isArgument = ({ path }: Use): boolean =>
        path.length === depth + 3 &&
        path[depth - 1] === nodesPath(recipe, scope).at(-1) &&
        path[depth + 1] === 'parameters';
    const byReader = groupBy(uses.filter(isArgument), ({ path }) => String(path[depth]));
    const bySource = groupBy(uses, (use) => `${use.table} ${use.key}`);
    const byPath = new Map(uses.map((use) => [JSON.stringify(use.path), use]));

    const outlines: Outline[] = [];
    const links: { use: Use; target: string; port: string }[] = [];
    for (const [key, declaration] of parameters) {
        const { input, type } = declaredField(key, declaration);
        outlines.push({
            table: 'parameters',
            key,
            title: key,
            subtitle: input ? 'input' : `${type} parameter`,
            family: 'Inputs',
            inputs: [],
            outputs: only,
        });
    }
    for (const [key, node] of nodes) {
        const kind = catalog.kind(recipe, operatorOf(node));
        const wired = (byReader.get(key) ?? []).map((use) => ({
            use,
            target: nodeId(key),
            port: String(use.path.at(-1)),
        }));
        links.push(...wired);
        outlines.push({
            table: 'operators',
            key,
            title: key,
            subtitle: kind?.name ?? operatorOf(node),
            family: kind?.family ?? '',
            inputs: inputsOf(
                kind,
                node,
                wired.map(({ port }) => port),
            ),
            outputs: outputsOf(kind, bySource.get(`operators ${key}`) ?? []),
            picture: { node: key, subroutine },
        });
    }
    for (const key of allOutputs(recipe, scope)) {
        const use = byPath.get(JSON.stringify(outputPath(recipe, scope, key)));
        if (use) links.push({ use, target: cardId({ table: 'outputs', key }), port: '' });
        const picture = use?.table === 'operators' ? { node: use.key, subroutine, output: use.output } : undefined;
        outlines.push({
            table: 'outputs',
            key,
            title: outputName(key),
            subtitle: 'output',
            family: 'Outputs',
            inputs: only,
            outputs: [],
            picture,
        });
    }

    const outputsById = new Map(outlines.map((outline) => [cardId(outline), outline.outputs]));
    const wires = links.map(({ use, target, port }): Wire => {
        const source = cardId({ table: use.table === 'operators' ? 'operators' : 'parameters', key: use.key });
        const outputs = outputsById.get(source) ?? [];
        const output = outputs.find(({ key }) => key === use.output) ?? outputs[0];
        return {
            id: `wire:${target}:${portId(port)}`,
            source,
            sourceHandle: portId(output?.key ?? ''),
            target,
            targetHandle: portId(port),
            path: use.path,
        };
    });
    const wiredPorts = new Set(
        wires.flatMap((wire) => [`${wire.source} out ${wire.sourceHandle}`, `${wire.target} in ${wire.targetHandle}`]),
    );
    return { cards: new Map(outlines.map((outline) => [cardId(outline), measure(outline, wiredPorts)])), wires };
}
