/* The text of a recipe, and what it parses to. The text is the truth: edits splice it and parse again. */
import { findNodeAtLocation, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { asObject, valueAt, Verbatim, type Json, type JsonObject, type Path } from './json';

/** An edit that cannot be made, with the reason in words for the user. */
export class Refusal extends Error {}

/** Why a text is no JSON object. */
export interface Fault {
    message: string;
    offset: number;
}

export function lineStart(text: string, offset: number): number {
    while (offset > 0 && text[offset - 1] !== '\n' && text[offset - 1] !== '\r') offset--;
    return offset;
}

export function indentAt(text: string, offset: number): string {
    return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? '';
}

function toValue(node: Node, faults: Fault[]): Json {
    if (node.type === 'array') return (node.children ?? []).map((child) => toValue(child, faults));
    if (node.type !== 'object') return node.value as Json;
    const members = new Map<string, Json>();
    for (const member of node.children ?? []) {
        const [name, value] = member.children ?? [];
        const key = String(name?.value);
        if (members.has(key)) faults.push({ message: `the key "${key}" is repeated`, offset: member.offset });
        if (value) members.set(key, toValue(value, faults));
    }
    return members;
}

function describe({ error, offset }: ParseError): Fault {
    return {
        message: printParseErrorCode(error)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase(),
        offset,
    };
}

export class Document {
    /** Empty if there is a fault. */
    readonly root: JsonObject = new Map();
    readonly fault: Fault | undefined;
    private readonly tree: Node | undefined;

    constructor(readonly text: string) {
        try {
            const errors: ParseError[] = [];
            const tree = parseTree(text, errors, { allowTrailingComma: true });
            const faults = errors.map(describe);
            if (tree?.type !== 'object') faults.push({ message: 'a recipe is an object: { … }', offset: 0 });
            const root = tree && toValue(tree, faults);
            this.fault = faults[0];
            if (this.fault) return;
            this.tree = tree;
            this.root = asObject(root);
        } catch (error) {
            // The parser recurses, and browsers do not agree on what a full stack throws.
            this.fault = { message: `the text is nested too deeply (${String(error)})`, offset: 0 };
        }
    }

    get(path: Path): Json | undefined {
        return valueAt(this.root, path);
    }

    members(path: Path): JsonObject {
        return asObject(this.get(path));
    }

    keys(path: Path): string[] {
        return [...this.members(path).keys()];
    }

    node(path: Path): Node | undefined {
        return this.tree && findNodeAtLocation(this.tree, [...path]);
    }

    verbatim(path: Path): Verbatim {
        const node = this.node(path);
        if (!node) return new Verbatim('null', '');
        return new Verbatim(this.text.slice(node.offset, node.offset + node.length), indentAt(this.text, node.offset));
    }
}
