/* The panel on the right: the selection, or else the recipe. */
import { CopyIcon, GroupIcon, TrashIcon } from '@radix-ui/react-icons';
import type { ReactElement, ReactNode } from 'react';
import { renameCard } from '../graph/actions';
import { useBoard } from '../graph/board';
import type { Card } from '../graph/cards';
import { PartPanel } from '../model/PartPanel';
import { bodyPath, type Scope } from '../recipe/scope';
import { CommandButton } from '../shell/CommandButton';
import { commands } from '../shell/commands';
import { useView } from '../state/view';
import { Declarations } from './Declarations';
import { HelpLine } from './HelpLine';
import { NodePanel } from './NodePanel';
import { OutputPanel } from './OutputPanel';
import { Heading } from './parts';
import { RecipePanel, SubroutinePanel } from './RecipePanel';

function CardPanel({ card, scope }: { card: Card; scope: Scope }): ReactElement {
    if (card.table === 'operators') return <NodePanel card={card} scope={scope} />;
    if (card.table === 'outputs') return <OutputPanel card={card} />;
    return (
        <>
            <Heading name={card.key} kind={card.subtitle} onRename={(name) => renameCard(card, name)}>
                <CommandButton command={commands.remove} icon={TrashIcon} />
            </Heading>
            <Declarations title="Parameters" owner={bodyPath(scope)} />
        </>
    );
}

function Several({ count }: { count: number }): ReactElement {
    return (
        <>
            <Heading name={`${count} nodes`} kind="selection" />
            <div className="buttons">
                <CommandButton className="" command={commands.group} icon={GroupIcon} text="Make a subroutine" />
                <CommandButton className="" command={commands.duplicate} icon={CopyIcon} text="Duplicate" />
                <CommandButton className="" command={commands.remove} icon={TrashIcon} text="Delete" />
            </div>
        </>
    );
}

function useSelectionPanel(): ReactNode {
    const { cards, scope, recipe } = useBoard();
    const { tab, selection, part } = useView();
    if (tab === 'model') return part && recipe.node(part) && <PartPanel key={JSON.stringify(part)} path={part} />;
    const chosen = tab === 'graph' ? [...selection].flatMap((id) => cards.get(id) ?? []) : [];
    if (chosen.length > 1) return <Several count={chosen.length} />;
    return chosen[0] && <CardPanel key={JSON.stringify([scope, chosen[0].id])} card={chosen[0]} scope={scope} />;
}

export function Inspector(): ReactElement {
    const { recipe, scope } = useBoard();
    const { tab, panel } = useView();
    const selected = useSelectionPanel();
    const showsSelection = Boolean(selected) && panel === 'selection';
    const subroutine = tab === 'graph' ? scope : null;
    const whole = subroutine === null ? <RecipePanel /> : <SubroutinePanel key={subroutine} name={subroutine} />;
    return (
        <aside className="inspector" aria-label="Inspector">
            <div className="toolbar tabs">
                <button
                    aria-pressed={showsSelection}
                    disabled={!selected}
                    onClick={() => useView.setState({ panel: 'selection' })}
                >
                    Selection
                </button>
                <button aria-pressed={!showsSelection} onClick={() => useView.setState({ panel: 'recipe' })}>
                    {subroutine === null ? 'Recipe' : 'Subroutine'}
                </button>
            </div>
            <div className="panel">
                {recipe.fault ? (
                    <p className="help">The controls come back once the source is valid JSON.</p>
                ) : showsSelection ? (
                    selected
                ) : (
                    whole
                )}
            </div>
            <HelpLine />
        </aside>
    );
}
