import { ChevronRightIcon, CornersIcon, GroupIcon, MagicWandIcon, PlusIcon } from '@radix-ui/react-icons';
import { Fragment, type ReactElement } from 'react';
import { CommandButton } from '../shell/CommandButton';
import { commands } from '../shell/commands';
import { useAnalysis } from '../state/analysis';
import { useRecipe } from '../state/recipe';
import { enter, useView } from '../state/view';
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
    // The size of a call to an import is not known, and so no layout can be made, until the engine has read that.
    const hasImports = useRecipe((state) => state.settled.keys(['imports']).length > 0);
    const isUnread = useAnalysis((state) => state.checked === null && state.trouble === null);
    return (
        <section className="graph" aria-label="Node graph">
            <div className="toolbar">
                <CommandButton command={commands.add} icon={PlusIcon} text="Add node" />
                <CommandButton command={commands.group} icon={GroupIcon} text="Group" />
                <CommandButton command={commands.tidy} icon={MagicWandIcon} text="Tidy" />
                <CommandButton command={commands.fit} icon={CornersIcon} text="Fit" />
                <Trail />
            </div>
            {!(hasImports && isUnread) && <Canvas />}
        </section>
    );
}
