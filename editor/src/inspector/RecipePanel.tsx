/* What belongs to the recipe, or to the subroutine being edited, as a whole. */
import { EnterIcon, TrashIcon } from '@radix-ui/react-icons';
import type { ReactElement, ReactNode } from 'react';
import { IconButton } from '../controls/IconButton';
import { Select } from '../controls/Select';
import { set } from '../document/edit';
import { isArray, type Json } from '../document/json';
import { definitionTables, removeDefinition, renameDefinition } from '../recipe/definitions';
import { lanesOf } from '../recipe/values';
import { currentCatalog } from '../state/analysis';
import { edit, useRecipe } from '../state/recipe';
import { enter, useView } from '../state/view';
import { Declarations } from './Declarations';
import { Description, Heading, Row, Section, useLiveRecipe } from './parts';

const sizes = ['64', '128', '256', '512', '1024', '2048', '4096'];

export function SizeSelect({
    value,
    usual,
    onChange,
}: {
    value: Json | undefined;
    usual: string;
    onChange: (size: number | undefined) => void;
}): ReactElement {
    const shown =
        value === undefined
            ? ''
            : lanesOf(value)
                  .slice(0, isArray(value) ? 2 : 1)
                  .join(' × ');
    return (
        <Row label="size">
            <Select
                label="size"
                value={shown}
                options={[['', usual], ...sizes]}
                onChange={(size) => onChange(size === '' ? undefined : Number(size))}
            />
        </Row>
    );
}

function Definitions(): ReactNode {
    const recipe = useLiveRecipe();
    const entries = definitionTables.flatMap((table) => recipe.keys([table]).map((name) => ({ table, name })));
    return (
        entries.length > 0 && (
            <Section title="Its own operators">
                {entries.map(({ table, name }) => (
                    <div key={`${table} ${name}`} className="entry">
                        <span>{name}</span>
                        <small>{table.slice(0, -1)}</small>
                        {table === 'subroutines' && (
                            <IconButton label={`Enter ${name}`} icon={EnterIcon} onClick={() => enter([name])} />
                        )}
                        <IconButton
                            label={`Remove ${name}`}
                            icon={TrashIcon}
                            onClick={() => edit((now) => removeDefinition(now, table, name))}
                        />
                    </div>
                ))}
            </Section>
        )
    );
}

export function RecipePanel(): ReactElement {
    const recipe = useLiveRecipe();
    const name = useRecipe((state) => state.file?.name ?? '');
    return (
        <>
            <Heading name={name} kind="recipe" />
            <Description path={['asset', 'description']} />
            <SizeSelect
                value={recipe.get(['size'])}
                usual="default"
                onChange={(size) => edit((now) => set(now, ['size'], size))}
            />
            <Declarations title="Parameters" owner={[]} />
            <Definitions />
        </>
    );
}

export function SubroutinePanel({ name }: { name: string }): ReactElement {
    const rename = (typed: string): void => {
        const trail = useView.getState().trail.map((entered) => (entered === name ? typed : entered));
        if (edit((recipe) => renameDefinition(recipe, currentCatalog(), 'subroutines', name, typed))) enter(trail);
    };
    return (
        <>
            <Heading name={name} kind="subroutine" onRename={rename} />
            <Description path={['subroutines', name, 'description']} />
            <Declarations title="Parameters" owner={['subroutines', name]} />
        </>
    );
}
