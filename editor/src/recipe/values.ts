/* The literals that parameters take: numbers, lanes, colours and tables. */
import { asArray, isArray, type Json } from '../document/json';

export type Lanes = readonly [number, number, number, number];

export const black: Lanes = [0, 0, 0, 1];

export function makeLanes(lane: (index: number) => number): Lanes {
    return [lane(0), lane(1), lane(2), lane(3)];
}

export function clamp(value: number, low: number, high: number): number {
    return Math.min(Math.max(value, low), high);
}

export function round(value: number, decimals = 3): number {
    return Number(value.toFixed(clamp(decimals, 0, 20)));
}

export function parseColor(value: Json | undefined): Lanes | undefined {
    if (typeof value !== 'string' || !/^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.test(value)) return undefined;
    const digits = `${value.length === 4 ? value.slice(1).replace(/./g, '$&$&') : value.slice(1)}ff`;
    return makeLanes((lane) => parseInt(digits.slice(2 * lane, 2 * lane + 2), 16) / 255);
}

export function formatColor(color: Lanes): string {
    const bytes = color.map((lane) =>
        Math.round(clamp(lane, 0, 1) * 255)
            .toString(16)
            .padStart(2, '0'),
    );
    return `#${bytes.join('').replace(/ff$/, '')}`;
}

/** The four numbers that kiln reads, where `rest` has those that a short array leaves out. */
export function lanesOf(value: Json | undefined, rest: Lanes = [0, 0, 0, 0]): Lanes {
    const items = isArray(value) ? value : [value];
    return (
        parseColor(value) ??
        makeLanes((lane) => {
            const item = items[items.length === 1 ? 0 : lane];
            return typeof item === 'number' || typeof item === 'boolean' ? Number(item) : (rest[lane] ?? 0);
        })
    );
}

/** The numbers of a table, in which rows are optional and a colour stands for four. */
export function flatten(table: Json | undefined): number[] {
    return asArray(table).flatMap((item) => (typeof item === 'number' ? item : (parseColor(item) ?? flatten(item))));
}

export function chunk<T>(items: readonly T[], size: number): T[][] {
    return Array.from({ length: Math.ceil(items.length / size) }, (_, row) =>
        items.slice(row * size, (row + 1) * size),
    );
}

export function hasRows(table: Json | undefined): boolean {
    return asArray(table).every((row) => isArray(row));
}
