/* Writes new values as the library's recipes are written: one line for each node, output, parameter, mesh or filter. */
import { isArray, isObject, Verbatim, type Path, type Writable } from './json';

export interface Style {
    /** Empty for a file that is all on one line. */
    newline: string;
    step: string;
}

export function styleOf(text: string): Style {
    return {
        newline: /\r\n?|\n/.exec(text.trim() === '{}' ? `${text}\n` : text.trim())?.[0] ?? '',
        step: /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ',
    };
}

const tables = new Set<unknown>([
    'operators',
    'operations',
    'outputs',
    'parameters',
    'subroutines',
    'filters',
    'meshes',
    'materials',
    'scene',
]);

/** Whether the children of the value at `path` get a line each. */
export function isBlock(path: Path): boolean {
    if (path[0] === 'subroutines' && path.length >= 2) return isBlock(path.slice(2));
    const [table, , member] = path;
    if (table === 'extras') return path.length <= 3;
    if (table === 'scene' && path.at(-1) === 'children') return true;
    if (path.length <= 1) return path.length === 0 || tables.has(table);
    if (table === 'filters')
        return path.length === 2 || (path.length === 3 && (member === 'code' || member === 'parameters'));
    return table === 'meshes' && path.length === 3 && member === 'filters';
}

export function printMember(key: string | number, value: Writable, path: Path, indent: string, style: Style): string {
    const text = print(value, [...path, key], indent, style);
    return typeof key === 'string' ? `${JSON.stringify(key)}: ${text}` : text;
}

/** `indent` is that of the line on which the value starts. */
export function print(value: Writable, path: Path, indent: string, style: Style): string {
    if (value instanceof Verbatim) {
        const [first, ...rest] = value.text.split(/\r\n?|\n/);
        const moved = rest.map((line) =>
            line.startsWith(value.indent) ? indent + line.slice(value.indent.length) : line,
        );
        return [first, ...moved].join(style.newline || '\n');
    }
    if (!isArray(value) && !isObject(value)) return JSON.stringify(value);
    const [open, close, padding] = isArray(value) ? ['[', ']', ''] : ['{', '}', ' '];
    const block = style.newline !== '' && isBlock(path);
    const inner = block ? indent + style.step : indent;
    const items = [...value.entries()].map(([key, item]) => printMember(key, item, path, inner, style));
    if (items.length === 0) return open + close;
    if (!block) return open + padding + items.join(', ') + padding + close;
    return open + items.map((item) => style.newline + inner + item).join(',') + style.newline + indent + close;
}
