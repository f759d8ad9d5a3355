/* The parameters that a recipe, a subroutine or a filter declares. Each row sets a default, and opens to the rest. */
import { GearIcon, PlusIcon, TrashIcon } from '@radix-ui/react-icons';
import { useState, type ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import { NumberInput } from '../controls/NumberInput';
import { TextInput } from '../controls/TextInput';
import { showMenu } from '../dialogs/menu';
import { below } from '../dialogs/overlay';
import type { Document } from '../document/document';
import type { Json, Path } from '../document/json';
import {
    declare,
    readersOfParameter,
    removeParameter,
    renameParameter,
    setChoices,
    setDeclared,
    setDefault,
    type NewParameter,
    type Owner,
} from '../recipe/declarations';
import { declaredField, isBare, type Field } from '../recipe/fields';
import { useCatalog } from '../state/analysis';
import { problemsAt, useProblems } from '../state/problems';
import { edit, editFor, useRecipe } from '../state/recipe';
import { Control, isWide } from './Control';
import { helpProps } from './HelpLine';
import { labelOf } from './ParameterRow';
import { Problems, Row, Section, useLiveRecipe } from './parts';

const typeNames: [NewParameter, string][] = [
    ['input', 'Input'],
    ['scalar', 'Number'],
    ['int', 'Whole number'],
    ['vector', 'Vector'],
    ['color', 'Colour'],
    ['bool', 'Switch'],
    ['choice', 'Choice'],
    ['table', 'Table'],
    ['text', 'Text'],
];

export const splitNames = (text: string): string[] =>
    [...new Set(text.split(',').map((name) => name.trim()))].filter(Boolean);

function Settings({
    owner,
    field,
    onRenamed,
}: {
    owner: Owner;
    field: Field;
    onRenamed: (name: string) => void;
}): ReactElement {
    const catalog = useCatalog();
    const path = [...owner, 'parameters', field.name];
    const write = (member: string, value?: Json): boolean => edit((recipe) => setDeclared(recipe, path, member, value));
    return (
        <div className="settings">
            <Row label="name">
                <TextInput
                    label="Parameter name"
                    value={field.name}
                    onCommit={(name) =>
                        edit((recipe) => renameParameter(recipe, owner, field.name, name)) && onRenamed(name)
                    }
                />
            </Row>
            {['scalar', 'vector', 'int'].includes(field.type) && !field.input && (
                <Row label="range">
                    <div className="pair">
                        {(['min', 'max'] as const).map((bound) => (
                            <NumberInput
                                key={bound}
                                label={bound === 'min' ? 'Minimum' : 'Maximum'}
                                value={field[bound]}
                                onChange={(number) => write(bound, number)}
                                onClear={() => write(bound)}
                            />
                        ))}
                    </div>
                </Row>
            )}
            {field.type === 'choice' && (
                <Row label="choices">
                    <TextInput
                        label="Choices, with commas between"
                        value={field.choices?.join(', ') ?? ''}
                        onCommit={(text) => edit((recipe) => setChoices(recipe, path, splitNames(text)))}
                    />
                </Row>
            )}
            <TextInput
                multiline
                label="Parameter description"
                placeholder="Description"
                value={field.help ?? ''}
                onCommit={(text) => write('description', text || undefined)}
            />
            <button onClick={() => edit((recipe) => removeParameter(recipe, catalog, owner, field.name))}>
                <TrashIcon aria-hidden /> Remove parameter
            </button>
        </div>
    );
}

interface DeclarationProps {
    owner: Owner;
    name: string;
    isOpen: boolean;
    open: (name: string | null) => void;
}

function Declaration({ owner, name, isOpen, open }: DeclarationProps): ReactElement {
    const recipe = useLiveRecipe();
    const settled = useRecipe((state) => state.settled);
    const path: Path = [...owner, 'parameters', name];
    const valuePath = isBare(recipe.get(path)) ? path : [...path, 'default'];
    const declared = declaredField(name, recipe.get(path));
    // A declaration does not say that its table is a gradient, or how far to slide without bounds; what reads it does.
    const [use] = readersOfParameter(settled, owner, name);
    const catalog = useCatalog();
    const reader = use && catalog.fieldAt(settled, use.path);
    const range =
        declared.bounded || reader?.type !== declared.type
            ? {}
            : { min: reader.min, max: reader.max, bounded: reader.bounded };
    const field: Field = {
        ...declared,
        ...range,
        default: recipe.node(valuePath) ? null : declared.default,
        editor: reader?.editor,
        readAt: use?.path,
    };
    return (
        <>
            <div className={isWide(field, recipe.get(valuePath)) ? 'row set wide' : 'row set'} {...helpProps(field)}>
                <span className="label" title={field.help}>
                    {labelOf(name)}
                </span>
                {field.input ? (
                    <span className="help">An input</span>
                ) : (
                    <Control
                        field={field}
                        scope={owner[0] === 'subroutines' ? String(owner[1]) : null}
                        path={valuePath}
                        onChange={(value, gesture) => edit((now) => setDefault(now, path, value), gesture)}
                    />
                )}
                <IconButton
                    className="more"
                    label={`Settings of ${name}`}
                    icon={GearIcon}
                    aria-expanded={isOpen}
                    onClick={() => open(isOpen ? null : name)}
                />
            </div>
            <Problems problems={problemsAt(useProblems(), path)} />
            {isOpen && <Settings owner={owner} field={declared} onRenamed={open} />}
        </>
    );
}

export function Declarations({
    owner,
    title,
    prepare,
}: {
    owner: Owner;
    title: string;
    prepare?: (recipe: Document) => Document;
}): ReactElement {
    const names = useLiveRecipe().keys([...owner, 'parameters']);
    const [opened, open] = useState<string | null>(null);
    const items = typeNames
        .filter(([type]) => (type === 'input' ? owner[0] === 'subroutines' : type !== 'text' || owner[0] !== 'filters'))
        .map(([type, label]) => ({
            label,
            run: () => open(editFor((recipe) => declare(prepare?.(recipe) ?? recipe, owner, type)) ?? null),
        }));
    return (
        <Section
            title={title}
            action={
                <IconButton
                    label="Add a parameter"
                    icon={PlusIcon}
                    onClick={(event) => showMenu('Add a parameter', below(event.currentTarget), items)}
                />
            }
        >
            {names.map((name) => (
                <Declaration key={name} owner={owner} name={name} isOpen={name === opened} open={open} />
            ))}
            {names.length === 0 && (
                <p className="help">
                    None yet. Add one here, or choose “Expose as parameter” in the menu of a node’s own.
                </p>
            )}
        </Section>
    );
}
