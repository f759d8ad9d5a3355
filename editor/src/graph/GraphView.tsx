import { ChevronRightIcon, CornersIcon, GroupIcon, MagicWandIcon, PlusIcon } from '@radix-ui/react-icons';
import { Fragment, type ReactElement } from 'react';
import { CommandButton } from '../shell/CommandButton';
import { commands } from '../shell/commands';
import { useAnalysis } from '../state/analysis';
import { useRecipe } from '../state/recipe';
import { enter, useView } from '../state/view';
import { awaitsImports } from './board';
import { Canvas } from './Canvas';

function Trail(): ReactElement {
    const trail = useView((state) => state.trail);
    return (
        <nav className="trail" aria-label="Subroutines entered">
            {trail.length > 0 && <button onClick={() => enter([])}>Recipe</button>}
            {trail.map((name, i) => (
                <Fragment key={i}>
                    <ChevronRightIcon aria-hidden />
                    <button aria-current={i + 1 === trail.length} onClick={() => enter(trail.slice(0, i + 1))}>
                        {name}
                    </button>
                </Fragment>
            ))}
        </nav>
    );
}

export function GraphView(): ReactElement {
    const recipe = useRecipe((state) => state.settled);
    const isWaiting = useAnalysis((state) => awaitsImports(recipe, state));
    return (
        <section className="graph" aria-label="Node graph">
            <div className="toolbar">
                <CommandButton command={commands.add} icon={PlusIcon} text="Add node" />
                <CommandButton command={commands.group} icon={GroupIcon} text="Group" />
                <CommandButton command={commands.tidy} icon={MagicWandIcon} text="Tidy" />
                <CommandButton command={commands.fit} icon={CornersIcon} text="Fit" />
                <Trail />
            </div>
            {!isWaiting && <Canvas />}
        </section>
    );
}
