import { TrashIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { Select } from '../controls/Select';
import { asText, type Json } from '../document/json';
import { renameCard } from '../graph/actions';
import { useBoard } from '../graph/board';
import type { Card } from '../graph/cards';
import { rewire } from '../graph/wiring';
import { setOutputOption } from '../recipe/outputs';
import { outputPath } from '../recipe/scope';
import { CommandButton } from '../shell/CommandButton';
import { commands } from '../shell/commands';
import { problemsAt, useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { Heading, Problems, Row } from './parts';
import { SizeSelect } from './RecipePanel';

export function OutputPanel({ card }: { card: Card }): ReactElement {
    const { recipe, scope, cards, wires } = useBoard();
    const path = outputPath(recipe, scope, card.key);
    const wire = wires.find(({ target }) => target === card.id);
    const sources = [...cards.values()].flatMap(({ id, title, outputs }) =>
        outputs.map((port) => ({
            source: id,
            sourceHandle: port.id,
            name: port.label ? `${title} / ${port.label}` : title,
        })),
    );
    const current = sources.findIndex(
        ({ source, sourceHandle }) => source === wire?.source && sourceHandle === wire.sourceHandle,
    );
    const connect = (index: string): void => {
        const source = sources[Number(index)];
        rewire(source ? { ...source, target: card.id, targetHandle: card.inputs[0]?.id } : null, wire?.id);
    };
    const write = (option: string, value: Json | undefined): boolean =>
        edit((now) => setOutputOption(now, card.key, option, value));
    const choice = (option: string, ...values: string[]): ReactElement => (
        <Row label={option}>
            <Select
                label={option}
                value={asText(recipe.get([...path, option])) ?? ''}
                options={[['', 'by its name'], ...values]}
                onChange={(value) => write(option, value || undefined)}
            />
        </Row>
    );
    return (
        <>
            <Heading name={card.key} kind="output" onRename={(name) => renameCard(card, name)}>
                <CommandButton command={commands.remove} icon={TrashIcon} />
            </Heading>
            <p className="help">
                {scope === null ? 'An image that the recipe bakes.' : 'A result of this subroutine.'}
            </p>
            <Problems problems={problemsAt(useProblems(), path)} />
            <Row label="source">
                <Select
                    label="source"
                    value={String(current)}
                    onChange={connect}
                    options={[
                        ['-1', !wire && recipe.node(path) ? 'a declared parameter' : 'not connected'],
                        ...sources.map(({ name }, i) => [String(i), name] as const),
                    ]}
                />
            </Row>
            {scope === null && recipe.node(path) && (
                <>
                    {choice('channels', 'grey', 'rgb', 'rgba')}
                    {choice('encoding', 'srgb', 'linear')}
                    <SizeSelect
                        value={recipe.get([...path, 'size'])}
                        usual="the recipe’s"
                        onChange={(size) => write('size', size)}
                    />
                </>
            )}
        </>
    );
}
