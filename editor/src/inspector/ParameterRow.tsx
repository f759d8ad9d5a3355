import { DotsVerticalIcon } from '@radix-ui/react-icons';
import type { MouseEvent, ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import { showMenu } from '../dialogs/menu';
import { below } from '../dialogs/overlay';
import { set } from '../document/edit';
import type { Gesture } from '../document/history';
import type { Json, Path } from '../document/json';
import { followInterpolation } from '../recipe/curves';
import { keyFor, type Field } from '../recipe/fields';
import { unset } from '../recipe/references';
import type { Scope } from '../recipe/scope';
import { problemsAt, useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { Control, isWide } from './Control';
import { helpProps } from './HelpLine';
import { offerSources, parameterMenu } from './parameterMenu';
import { useLiveRecipe } from './parts';

interface Props {
    field: Field;
    scope: Scope;
    /** Of the object that has the parameter as a member. */
    holder: Path;
    node?: string;
}

export const labelOf = (name: string): string => name.replaceAll('_', ' ');

export function ParameterRow({ field, scope, holder, node }: Props): ReactElement {
    const recipe = useLiveRecipe();
    const path = [...holder, keyFor(field, recipe.get(holder))];
    const given = recipe.get(path);
    const [problem] = problemsAt(useProblems(), path);

    const write = (value: Json | undefined, gesture?: Gesture): void => {
        edit((before) => {
            const after =
                value === undefined || (value === '' && field.editor === undefined)
                    ? unset(before, path)
                    : set(before, path, value);
            return node !== undefined && field.name === 'interpolation' && field.choices?.includes('bezier')
                ? followInterpolation(before, after, holder)
                : after;
        }, gesture);
    };
    const openMenu = (event: MouseEvent): void => {
        event.preventDefault();
        const at = below(event.currentTarget);
        showMenu(field.name, at, parameterMenu({ field, scope, path, node }, at, write));
    };

    const classes = ['row', isWide(field, given) && 'wide', given !== undefined && 'set', problem?.severity];
    return (
        <div className={classes.filter(Boolean).join(' ')} {...helpProps(field)}>
            <span
                className="label"
                title={field.help}
                onContextMenu={openMenu}
                onDoubleClick={() => field.required || write(undefined)}
            >
                {labelOf(field.name)}
            </span>
            {field.editor === 'texture' && given === undefined ? (
                <button
                    aria-label={`Connect ${field.name}`}
                    onClick={(event) => offerSources({ field, scope, path }, below(event.currentTarget))}
                >
                    Connect to…
                </button>
            ) : (
                <Control field={field} scope={scope} path={path} onChange={write} />
            )}
            <IconButton
                className="more"
                label={`More for ${field.name}`}
                icon={DotsVerticalIcon}
                aria-haspopup="menu"
                onClick={openMenu}
            />
        </div>
    );
}
