import { Cross2Icon, Link1Icon, MixerHorizontalIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import type { Path } from '../document/json';
import { nodeId } from '../graph/cards';
import { ownerOf, readReference, referenceText, unset, type Reference } from '../recipe/references';
import { set } from '../document/edit';
import type { Scope } from '../recipe/scope';
import { currentRecipe, edit } from '../state/recipe';
import { currentScope, enter, select, useView } from '../state/view';
import { useLiveRecipe } from './parts';

function follow(scope: Scope, reference: Reference): void {
    const owner = ownerOf(currentRecipe(), scope, reference);
    if (owner !== currentScope()) enter(owner === null ? [] : [owner]);
    if (reference.table === 'parameters') useView.setState({ panel: 'recipe' });
    if (reference.table !== 'operators') return;
    select([nodeId(reference.key)]);
    useView.setState({ tab: 'graph' });
}

/** Stands in for the control of a value that comes from elsewhere. */
export function Link({ label, scope, path }: { label: string; scope: Scope; path: Path }): ReactElement {
    const recipe = useLiveRecipe();
    const reference = readReference(recipe, scope, recipe.get(path));
    const name = reference
        ? [reference.key, reference.output].filter((part) => part !== undefined).join(' / ')
        : referenceText(recipe.get(path));
    const isLane = typeof path.at(-1) === 'number';
    return (
        <div className={`link ${reference?.table ?? ''}`}>
            <button
                title={`From ${referenceText(recipe.get(path)) ?? ''}`}
                onClick={() => reference && follow(scope, reference)}
            >
                {reference?.table === 'parameters' ? <MixerHorizontalIcon aria-hidden /> : <Link1Icon aria-hidden />}
                <span>{name}</span>
            </button>
            <IconButton
                label={`Disconnect ${label}`}
                icon={Cross2Icon}
                onClick={() => edit((now) => (isLane ? set(now, path, 0) : unset(now, path)))}
            />
        </div>
    );
}
