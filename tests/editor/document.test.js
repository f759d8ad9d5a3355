// Edits to the text: what they change, and above all what they leave.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { randomChoices } from './random.js';
import { importSource } from './source.js';

const page = await importSource('document/document', 'document/edit', 'document/history', 'document/json');
const { Document, Refusal, append, moveItem, object, remove, renameKey, retype, set } = page;

const after = (text, edit, ...args) => edit(new Document(text), ...args).text;

test('a changed value leaves every other byte', () => {
    const text = '{\r\n\t"a": [1.50, 2e0,\r\n\t\t3 ], // why\r\n\t"b": "\\u0041" /* so */,\r\n}';
    assert.equal(after(text, set, ['a'], [1.5, 2, 4]), text.replace('3 ]', '4 ]'));
    assert.equal(after(text, set, ['b'], 'A'), text);
    assert.equal(after(text, renameKey, ['b'], 'c"'), text.replace('"b"', '"c\\""'));
});

test('a new member follows the layout of its neighbours', () => {
    for (const [before, expected] of [
        ['{"x":{"a":1}}', '{"x":{"a":1, "n": 2}}'],
        ['{ "x": { "a": 1 } }', '{ "x": { "a": 1, "n": 2 } }'],
        ['{ "x": {} }', '{ "x": { "n": 2 } }'],
        ['{ "x": 5 }', '{ "x": { "n": 2 } }'],
        ['{"x": {\r\n\t\t"a": 1 // one\r\n}}', '{"x": {\r\n\t\t"a": 1, // one\r\n\t\t"n": 2\r\n}}'],
        ['{"x": {\n "a": 1, /* one\n */\n}}', '{"x": {\n "a": 1, /* one\n */\n "n": 2,\n}}'],
        ['{\n  "x": { // none\n  }\n}', '{\n  "x": { // none\n    "n": 2\n  }\n}'],
    ]) {
        assert.equal(after(before, set, ['x', 'n'], 2), expected);
    }
});

test('a node gets one line, in the indent and line ends of the file', () => {
    const node = object({ operator: 'disc', parameters: object({ count: [1, 2] }) });
    assert.equal(
        after('{\r\n\t"size": 8\r\n}\r\n', set, ['operators', 'k'], node),
        '{\r\n\t"size": 8,\r\n\t"operators": {\r\n\t\t"k": { "operator": "disc", "parameters": { "count": [1, 2] } }\r\n\t}\r\n}\r\n',
    );
});

test('the first parameter of a mesh changes one line', () => {
    const mesh = object({ primitive: 'cube', filters: [object({ filter: 'bevel' })] });
    const before = after('{}', set, ['meshes', 'box'], mesh);
    assert.equal(before.split('\n')[3], '      { "filter": "bevel" }');
    assert.equal(
        after(before, set, ['meshes', 'box', 'parameters', 'size'], 2),
        before.replace('"cube",', '"cube", "parameters": { "size": 2 },'),
    );
});

test('removing takes a member with its comma and its line, and no comment', () => {
    for (const [before, expected] of [
        ['{ "k": 1, "b": 2 }', '{ "b": 2 }'],
        ['{"k":1, "b":2}', '{"b":2}'],
        ['{ "a": 1, "k": 2 }', '{ "a": 1 }'],
        ['{ "k": 1 }', '{}'],
        ['{\n  "a": 1,\n  "k": [\n    2\n  ]\n}', '{\n  "a": 1\n}'],
        [
            '{\n  "a": 1, // a\n  // k\n  "k": 2, // more\n  "b": 3\n}',
            '{\n  "a": 1, // a\n  // k\n  // more\n  "b": 3\n}',
        ],
    ]) {
        assert.equal(after(before, remove, ['k']), expected);
    }
});

test('several members go at once, whether or not they are neighbours', () => {
    const text = '{\n "a": 1,\n "b": 2, "c": 3,\n "d": 4,\n "e": 5\n}';
    assert.equal(after(text, page.removeChildren, [], [...'bcde']), '{\n "a": 1\n}');
    assert.equal(after(text, page.removeChildren, [], [...'ace']), '{\n "b": 2,\n "d": 4\n}');
    assert.equal(after(text, page.removeChildren, [], [...'abcde']), '{}');
});

test('keys that plain objects mishandle keep their order and their meaning', () => {
    const document = set(new Document('{ "b": 1, "10": 2, "__proto__": { "x": 3 }, "2": 4 }'), ['__proto__', 'y'], 5);
    assert.deepEqual(document.keys([]), ['b', '10', '__proto__', '2']);
    assert.deepEqual([...document.members(['__proto__']).values()], [3, 5]);
    assert.equal(document.get(['constructor']), undefined);
    assert.throws(() => renameKey(document, ['b'], '10'), Refusal);
});

test('items change places as they are written', () => {
    assert.equal(after('{"f": [1.0, {"a":2},\n 3e0]}', moveItem, ['f'], 2, 0), '{"f": [3e0, 1.0,\n {"a":2}]}');
});

test('typing into the source keeps the line ends', () => {
    assert.equal(after('{\r\n"a": 1\n}\r\n', retype, '{\n"a": 1,\n"b": 2\n}\n'), '{\r\n"a": 1,\r\n"b": 2\n}\r\n');
});

test('a text that is no JSON object has a fault, and takes no edits', () => {
    for (const text of ['', '[]', '{"a": }', '{"a": 1, "a": 2}', '{"a":'.repeat(100_000)]) {
        assert.ok(new Document(text).fault, text.slice(0, 20));
        assert.throws(() => set(new Document(text), ['b'], 1), Refusal);
    }
});

test('random edits to oddly laid out texts agree with the same edits to their values', () => {
    const { below, oneOf } = randomChoices(1);
    let comments = 0;
    const gap = () => oneOf(['', '', ' ', '\n', '\r\n  ', '\n\t', ` /* c${comments++}; */ `, ` // c${comments++};\n`]);
    const value = (depth) => {
        const items = Array.from({ length: depth > 0 ? below(4) : 0 }, (_, i) => [`k${i}`, value(depth - 1)]);
        return oneOf([new Map(items), new Map(items), items.map(([, item]) => item), below(9), '//"},']);
    };
    const write = (item) => {
        if (typeof item !== 'object') return JSON.stringify(item);
        const isMap = item instanceof Map;
        const parts = [...item.entries()].map(
            ([key, child]) => gap() + (isMap ? `"${key}": ` : '') + write(child) + gap(),
        );
        return (
            (isMap ? '{' : '[') +
            parts.join(',') +
            (parts.length > 0 && below(4) === 0 ? ',' : '') +
            gap() +
            (isMap ? '}' : ']')
        );
    };
    const containers = (item, path) =>
        typeof item === 'object'
            ? [[item, path], ...[...item.entries()].flatMap(([key, child]) => containers(child, [...path, key]))]
            : [];
    const commentsIn = (text) => text.match(/c\d+;/g) ?? [];

    for (let round = 0; round < 300; round++) {
        const root = new Map(['operators', 'other'].map((key) => [key, value(3)]));
        let document = new Document(write(root));
        for (let step = 0; step < 10; step++) {
            const before = document;
            const [container, path] = oneOf(containers(root, []));
            const key = oneOf([...container.keys()]);
            let doomed = [];
            if (key !== undefined && below(2) === 0) {
                doomed = commentsIn(document.verbatim([...path, key]).text);
                document = remove(document, [...path, key]);
                if (container instanceof Map) container.delete(key);
                else container.splice(key, 1);
            } else {
                const added = value(1);
                document =
                    container instanceof Map
                        ? set(document, [...path, `n${step}`], added)
                        : append(document, path, added);
                if (container instanceof Map) container.set(`n${step}`, added);
                else container.push(added);
            }
            const story = `${before.text}\n-- became --\n${document.text}`;
            assert.equal(document.fault, undefined, story);
            assert.deepEqual(document.root, root, story);
            assert.deepEqual(
                commentsIn(document.text),
                commentsIn(before.text).filter((name) => !doomed.includes(name)),
                story,
            );
        }
    }
});

test('a drag is one step of the history, and none if it ends where it began', () => {
    const { back, forward, noHistory, record } = page;
    const drag = {};
    const dragged = record(record(record(noHistory, 'a', 'b'), 'b', 'c', drag), 'c', 'd', drag);
    const [undone, text] = back(dragged, 'd');
    assert.equal(text, 'b');
    assert.equal(forward(undone, text)[1], 'd');
    assert.equal(forward(record(undone, 'b', 'e'), 'e'), undefined);
    assert.deepEqual(record(dragged, 'd', 'b', drag).past, ['a']);
    assert.deepEqual(record(dragged, 'd', 'e', {}).past, ['a', 'b', 'd']);
});
