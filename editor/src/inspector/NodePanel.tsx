import { EnterIcon, EyeOpenIcon, TrashIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import { isPreviewed, renameCard, togglePreview } from '../graph/actions';
import type { Card } from '../graph/cards';
import { keyFor, type Field } from '../recipe/fields';
import { unset } from '../recipe/references';
import { nodePath, operatorOf, type Scope } from '../recipe/scope';
import { CommandButton } from '../shell/CommandButton';
import { commands } from '../shell/commands';
import { useCatalog } from '../state/analysis';
import { cardOfProblem, useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { useView } from '../state/view';
import { codeMark } from './CodeField';
import { FilterDefinition } from './FilterDefinition';
import { ParameterRow } from './ParameterRow';
import { Heading, Problems, Row, useLiveRecipe } from './parts';

/** Counts and sizes are set first, and several tables list them after the options that a family shares. */
const leading = ['code', 'output', 'count', 'bond', 'pattern', 'radius', 'size', 'sides'];
const trailing = ['draw', 'seed', 'warp', 'warp_count'];

function rank({ name, input }: Field): number {
    return name === 'code' ? 0 : input ? 1 : leading.includes(name) ? 2 : trailing.includes(name) ? 4 : 3;
}

export function NodePanel({ card, scope }: { card: Card; scope: Scope }): ReactElement {
    const recipe = useLiveRecipe();
    const catalog = useCatalog();
    const isShown = useView(({ previewNode }) => isPreviewed(card, previewNode));
    const path = nodePath(recipe, scope, card.key);
    const holder = [...path, 'parameters'];
    const kind = catalog.kind(recipe, operatorOf(recipe.get(path)));
    const fields =
        kind?.origin === 'built-in' ? kind.fields.toSorted((a, b) => rank(a) - rank(b)) : (kind?.fields ?? []);
    const extras = catalog.inputTransform(kind);
    const keyOf = (field: Field): string => keyFor(field, recipe.get(holder));
    const unknown = recipe.keys(holder).filter((key) => ![...fields, ...extras].some((field) => keyOf(field) === key));
    const hasCode = kind?.origin === 'filter' || fields.some(({ editor }) => editor === 'code');
    const problems = useProblems().filter((problem) => {
        const place = cardOfProblem(problem);
        return place?.id === card.id && place.scope === scope && !(hasCode && codeMark(problem));
    });
    const row = (field: Field): ReactElement => (
        <ParameterRow key={field.name} field={field} scope={scope} holder={holder} node={card.key} />
    );

    return (
        <>
            <Heading name={card.key} kind={card.subtitle} onRename={(name) => renameCard(card, name)}>
                <IconButton
                    label="Preview this node"
                    icon={EyeOpenIcon}
                    aria-pressed={isShown}
                    onClick={() => togglePreview(card)}
                />
                <CommandButton command={commands.remove} icon={TrashIcon} />
            </Heading>
            {kind?.help && <p className="help">{kind.help}</p>}
            {kind?.origin === 'subroutine' && (
                <div className="buttons">
                    <CommandButton className="" command={commands.enter} icon={EnterIcon} text="Enter" />
                    <CommandButton className="" command={commands.ungroup} text="Ungroup" />
                </div>
            )}
            <Problems problems={problems} />
            {fields.map(row)}
            {unknown.map((key) => (
                <Row key={key} label={key}>
                    <span className="help">Not known</span>
                    <IconButton
                        className="more"
                        label={`Remove ${key}`}
                        icon={TrashIcon}
                        onClick={() => edit((now) => unset(now, [...holder, key]))}
                    />
                </Row>
            ))}
            {extras.length > 0 && (
                <details open={extras.some((field) => recipe.members(holder).has(keyOf(field))) || undefined}>
                    <summary>Scale, turn and shift the input’s value</summary>
                    {extras.map(row)}
                </details>
            )}
            {kind?.origin === 'filter' && <FilterDefinition name={kind.name} />}
        </>
    );
}
