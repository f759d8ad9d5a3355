/* The code and settings of a custom filter, which all of its nodes share. */
import type { ReactElement } from 'react';
import { Select } from '../controls/Select';
import { TextInput } from '../controls/TextInput';
import type { Document } from '../document/document';
import { set } from '../document/edit';
import { asText, isArray, startsWith, type Json } from '../document/json';
import { filterInputs } from '../recipe/catalog';
import {
    codePath,
    expandFilter,
    readCode,
    renameDefinition,
    setFilterCode,
    setFilterInputs,
} from '../recipe/definitions';
import { referenceText } from '../recipe/references';
import { useCatalog } from '../state/analysis';
import { useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { CodeField } from './CodeField';
import { Declarations, splitNames } from './Declarations';
import { Description, Row, Section, useLiveRecipe } from './parts';

/** "passes" and "size" are a number, two numbers, or a line of code. */
function readSetting(text: string): Json | undefined {
    if (text.trim() === '') return undefined;
    const numbers = text.split(',').map(Number);
    return !numbers.every(Number.isFinite) ? text : numbers.length > 1 ? numbers : Number(text);
}

function showSetting(value: Json | undefined): string {
    return isArray(value)
        ? value.map(showSetting).join(', ')
        : typeof value === 'number'
          ? String(value)
          : (asText(value) ?? referenceText(value) ?? '');
}

export function FilterDefinition({ name }: { name: string }): ReactElement {
    const recipe = useLiveRecipe();
    const catalog = useCatalog();
    const path = ['filters', name];
    const problems = useProblems().filter(
        (problem) => startsWith(problem.path, path) || problem.message.includes(`filter "${name}"`),
    );
    const expand = (now: Document): Document => expandFilter(now, name);
    const write = (member: string, value: Json | undefined): boolean =>
        edit((now) => set(expand(now), [...path, member], value));
    const setting = (member: string, placeholder: string): ReactElement => (
        <Row label={member}>
            <TextInput
                label={`Filter ${member}`}
                placeholder={placeholder}
                value={showSetting(recipe.get([...path, member]))}
                onCommit={(text) => write(member, readSetting(text))}
            />
        </Row>
    );
    const choice = (member: string, usual: string, ...others: string[]): ReactElement => (
        <Row label={member}>
            <Select
                label={`Filter ${member}`}
                value={asText(recipe.get([...path, member])) ?? usual}
                options={[usual, ...others]}
                onChange={(value) => write(member, value === usual ? undefined : value)}
            />
        </Row>
    );
    return (
        <>
            <Section title="Filter code">
                <CodeField
                    label="Code"
                    value={readCode(recipe.get(codePath(recipe, name)))}
                    problems={problems}
                    onChange={(code, gesture) => edit((now) => setFilterCode(now, name, code), gesture)}
                />
            </Section>
            <Declarations title="Filter parameters" owner={path} prepare={expand} />
            <Section title="Filter settings">
                <Row label="name">
                    <TextInput
                        label="Filter name"
                        value={name}
                        onCommit={(typed) => edit((now) => renameDefinition(now, catalog, 'filters', name, typed))}
                    />
                </Row>
                <Row label="inputs">
                    <TextInput
                        label="Filter inputs, with commas between"
                        value={filterInputs(recipe.get(path)).join(', ')}
                        onCommit={(text) => edit((now) => setFilterInputs(now, name, splitNames(text)))}
                    />
                </Row>
                {setting('passes', '1')}
                {setting('size', 'that of the image')}
                {choice('storage', 'float', 'half', 'unorm16')}
                {choice('edges', 'wrap', 'clamp_x', 'clamp_y', 'clamp')}
                <Description path={[...path, 'description']} prepare={expand} />
            </Section>
        </>
    );
}
