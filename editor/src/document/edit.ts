/* Edits that touch as little of the text as they can, so that comments, spellings and layout survive. */
import { createScanner, type Node } from 'jsonc-parser';
import { Document, indentAt, lineStart, Refusal } from './document';
import { childrenOf, isArray, isObject, type Json, type Path, type Writable } from './json';
import { isBlock, print, printMember, styleOf } from './print';

interface Splice {
    from: number;
    to: number;
    text: string;
}

type Child = readonly [key: string | number, value: Writable];

const endOf = (node: Node): number => node.offset + node.length;
const over = (node: Node, text: string): Splice => ({ from: node.offset, to: endOf(node), text });
const at = (offset: number, text: string): Splice => ({ from: offset, to: offset, text });

function apply(document: Document, splices: Splice[]): Document {
    if (splices.length === 0) return document;
    let text = '';
    let done = 0;
    for (const splice of splices.sort((a, b) => a.from - b.from)) {
        text += document.text.slice(done, splice.from) + splice.text;
        done = Math.max(done, splice.to);
    }
    return new Document(text + document.text.slice(done));
}

function commaAfter(text: string, node: Node): number | undefined {
    const scanner = createScanner(text, true);
    scanner.setPosition(endOf(node));
    scanner.scan();
    return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function startsLine(text: string, offset: number): boolean {
    return text.slice(lineStart(text, offset), offset).trim() === '';
}

/** Past the comments that share the line, which belong to what stands before them. */
function afterRemarks(text: string, offset: number): number {
    const remarks = /(?:[ \t]*(?:\/\/[^\r\n]*|\/\*[^]*?\*\/))*/y;
    remarks.lastIndex = offset;
    return offset + (remarks.exec(text)?.[0].length ?? 0);
}

function sameShape(
    old: Json | undefined,
    value: Writable,
): value is readonly Writable[] | ReadonlyMap<string, Writable> {
    if (isArray(old)) return isArray(value) && old.length === value.length;
    return (
        isObject(old) && isObject(value) && old.size === value.size && [...old.keys()].every((key) => value.has(key))
    );
}

function replacement(document: Document, path: Path, value: Writable): Splice[] {
    const node = document.node(path);
    const old = document.get(path);
    if (!node || old === value) return [];
    if (sameShape(old, value))
        return [...value.entries()].flatMap(([key, item]) => replacement(document, [...path, key], item));
    return [over(node, print(value, path, indentAt(document.text, node.offset), styleOf(document.text)))];
}

function insertion(document: Document, path: Path, container: Node, children: readonly Child[]): Splice[] {
    const { text } = document;
    const style = styleOf(text);
    const printAll = (indent: string, before: string): string =>
        children.map(([key, value]) => before + printMember(key, value, path, indent, style)).join(',');
    const last = container.children?.at(-1);
    if (!last) {
        const indent = indentAt(text, container.offset);
        const inside = text.slice(container.offset + 1, endOf(container) - 1);
        const remarks = inside.trimEnd();
        const lines = (style.newline !== '' && isBlock(path)) || /[\r\n]/.test(inside);
        const inline = container.type === 'object' ? `${printAll(indent, ' ')} ` : printAll(indent, ' ').trimStart();
        const block = printAll(indent + style.step, style.newline + indent + style.step) + style.newline + indent;
        return [
            { from: container.offset + 1 + remarks.length, to: endOf(container) - 1, text: lines ? block : inline },
        ];
    }
    const indent = indentAt(text, last.offset);
    if (!startsLine(text, last.offset)) {
        // Members that fit on the first line join it, ahead of one that runs over several, as a mesh's filters do.
        const isLong = container.type === 'object' && lineStart(text, endOf(last)) > last.offset;
        return [at(endOf((isLong ? container.children?.at(-2) : last) ?? last), `,${printAll(indent, ' ')}`)];
    }
    const added = printAll(indent, style.newline + indent);
    const comma = commaAfter(text, last);
    if (comma !== undefined) return [at(afterRemarks(text, comma + 1), `${added},`)];
    return [at(endOf(last), ','), at(afterRemarks(text, endOf(last)), added)];
}

function containerOf(children: readonly Child[]): Writable {
    if (typeof children[0]?.[0] === 'number') return children.map(([, value]) => value);
    return new Map(children.map(([key, value]) => [String(key), value]));
}

/** Sets members of an object, or items of an array, and makes whatever is missing on the way there. */
export function setChildren(document: Document, path: Path, children: readonly Child[]): Document {
    if (document.fault) throw new Refusal('Mend the source first: it is not valid JSON.');
    const [first] = children;
    if (!first) return document;
    const node = document.node(path);
    const key = path.at(-1);
    if (!node || node.type !== (typeof first[0] === 'number' ? 'array' : 'object')) {
        return key === undefined ? document : setChildren(document, path.slice(0, -1), [[key, containerOf(children)]]);
    }
    const present = new Set(childrenOf(document.get(path)).map(([name]) => name));
    const added = children.filter(([name]) => !present.has(name));
    return apply(document, [
        ...children.flatMap(([name, value]) =>
            present.has(name) ? replacement(document, [...path, name], value) : [],
        ),
        ...(added.length > 0 ? insertion(document, path, node, added) : []),
    ]);
}

/** Undefined removes the value. */
export function set(document: Document, path: Path, value: Writable | undefined): Document {
    const key = path.at(-1);
    if (value === undefined || key === undefined) return remove(document, path);
    return setChildren(document, path.slice(0, -1), [[key, value]]);
}

/** Changes values that are there already, none of them inside another, with one parse for all. */
export function replaceAll(document: Document, changes: readonly (readonly [Path, Writable])[]): Document {
    return apply(
        document,
        changes.flatMap(([path, value]) => replacement(document, path, value)),
    );
}

export function append(document: Document, path: Path, value: Writable): Document {
    const items = document.get(path);
    return set(document, [...path, isArray(items) ? items.length : 0], value);
}

function removal(text: string, item: Node, container: Node): Splice[] {
    const siblings = container.children ?? [];
    const around = text.slice(container.offset + 1, item.offset) + text.slice(endOf(item), endOf(container) - 1);
    if (siblings.length === 1 && /^[\s,]*$/.test(around))
        return [{ from: container.offset + 1, to: endOf(container) - 1, text: '' }];

    const own = commaAfter(text, item);
    const previous = siblings[siblings.indexOf(item) - 1];
    const comma = own ?? (previous && commaAfter(text, previous));
    const splices = comma === undefined ? [] : [{ from: comma, to: comma + 1, text: '' }];
    const to = own === endOf(item) ? own + 1 : endOf(item);
    const rest = text.slice(to);
    if (!startsLine(text, item.offset)) {
        const from = text.slice(0, item.offset).trimEnd().length;
        const leads = item.offset === container.offset + 1;
        return [...splices, { from, to: leads ? to + rest.search(/[^ \t]/) : to, text: '' }];
    }
    const blank = /^[ \t]*(\r\n?|\n)/.exec(rest)?.[0];
    if (blank !== undefined)
        return [...splices, { from: lineStart(text, item.offset), to: to + blank.length, text: '' }];
    return [...splices, { from: item.offset, to: to + rest.search(/[^ \t]/), text: '' }];
}

/** Removes members of an object, or one item of an array. */
export function removeChildren(document: Document, path: Path, keys: Path): Document {
    const container = document.node(path);
    const doomed = new Set<unknown>(keys);
    const keyOf = (item: Node, index: number): unknown =>
        item.type === 'property' ? item.children?.[0]?.value : index;
    const items = (container?.children ?? []).filter((item, index) => doomed.has(keyOf(item, index)));
    if (!container || items.length === 0) return document;
    // Neighbours share a comma, so each round takes every other one.
    const result = apply(
        document,
        items.flatMap((item, i) => (i % 2 === 0 ? removal(document.text, item, container) : [])),
    );
    return container.type === 'object' && items.length > 1 ? removeChildren(result, path, keys) : result;
}

export function remove(document: Document, path: Path): Document {
    return removeChildren(document, path.slice(0, -1), path.slice(-1));
}

/** Removes the container at `path` if it is empty, and those that this empties, down to paths of length `depth`. */
export function prune(document: Document, path: Path, depth: number): Document {
    const isEmpty = path.length > depth && /^(\{\}|\[\])$/.test(document.verbatim(path).text);
    return isEmpty ? prune(remove(document, path), path.slice(0, -1), depth) : document;
}

export function removeAndPrune(document: Document, path: Path, depth: number): Document {
    return document.node(path) ? prune(remove(document, path), path.slice(0, -1), depth) : document;
}

/** `names` leads from keys of the object at `path` to new ones. */
export function renameKeys(document: Document, path: Path, names: ReadonlyMap<string, string>): Document {
    const members = document.members(path);
    const splices = [...names].flatMap(([key, name]) => {
        const written =
            members.has(key) && key !== name ? document.node([...path, key])?.parent?.children?.[0] : undefined;
        if (written && members.has(name)) throw new Refusal(`The name "${name}" is taken.`);
        return written ? [over(written, JSON.stringify(name))] : [];
    });
    return apply(document, splices);
}

export function renameKey(document: Document, path: Path, name: string): Document {
    return renameKeys(document, path.slice(0, -1), new Map([[String(path.at(-1)), name]]));
}

export function moveItem(document: Document, path: Path, from: number, to: number): Document {
    const items = document.node(path)?.children ?? [];
    if (from === to || !items[from] || !items[to]) return document;
    const texts = items.map((item) => document.text.slice(item.offset, endOf(item)));
    texts.splice(to, 0, ...texts.splice(from, 1));
    return apply(
        document,
        items.map((item, i) => over(item, texts[i] ?? '')),
    );
}

/** Takes the text from a <textarea>, which has turned every line end into \n, and keeps the file's own. */
export function retype(document: Document, typed: string): Document {
    const { text } = document;
    const shown = text.replace(/\r\n?/g, '\n');
    const shorter = Math.min(shown.length, typed.length);
    let head = 0;
    let tail = 0;
    while (head < shorter && shown[head] === typed[head]) head++;
    while (head + tail < shorter && shown.at(-1 - tail) === typed.at(-1 - tail)) tail++;
    const inText = (count: number): number => {
        let offset = 0;
        for (let i = 0; i < count; i++) offset += text.startsWith('\r\n', offset) ? 2 : 1;
        return offset;
    };
    const middle = typed.slice(head, typed.length - tail).replaceAll('\n', /\r\n?/.exec(text)?.[0] ?? '\n');
    return apply(document, [{ from: inText(head), to: inText(shown.length - tail), text: middle }]);
}
