/* The list of a model's meshes and materials, and the tree of its scene. */
import { BlendingModeIcon, CubeIcon, ExclamationTriangleIcon, MoveIcon, PlusIcon } from '@radix-ui/react-icons';
import type { ComponentType, MouseEvent, ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import { below } from '../dialogs/overlay';
import { showPicker } from '../dialogs/picker';
import type { Document } from '../document/document';
import { asText, samePath, type Path } from '../document/json';
import { Section } from '../inspector/parts';
import { addMaterial, addMesh, type ModelTable } from '../recipe/meshes';
import { place, placements } from '../recipe/scene';
import { currentCatalog } from '../state/analysis';
import { problemsAt, useProblems } from '../state/problems';
import { currentRecipe, editFor, useRecipe } from '../state/recipe';
import { selectPart, useView } from '../state/view';

function add(table: ModelTable, make: (recipe: Document) => [Document, string]): void {
    const name = editFor(make);
    if (name !== undefined) selectPart([table, name]);
}

function offerPrimitives(event: MouseEvent): void {
    const choices = currentCatalog().primitives.map(({ name, family, help }) => ({
        name,
        group: family,
        help,
        run: () => add('meshes', (recipe) => addMesh(recipe, name)),
    }));
    showPicker('Add a mesh', below(event.currentTarget), choices);
}

export function offerPlacement(event: MouseEvent, parent?: Path): void {
    const choices = currentRecipe()
        .keys(['meshes'])
        .map((name) => ({
            name,
            group: 'Meshes',
            run: () => selectPart(editFor((recipe) => place(recipe, name, parent)) ?? null),
        }));
    showPicker('Place a mesh', below(event.currentTarget), choices);
}

interface ItemProps {
    path: Path;
    name: string;
    icon: ComponentType<{ 'aria-hidden': boolean }>;
    note?: string;
    depth?: number;
}

function Item({ path, name, icon: Icon, note, depth = 0 }: ItemProps): ReactElement {
    const isSelected = useView(({ part }) => part !== null && samePath(part, path));
    const [problem] = problemsAt(useProblems(), path);
    return (
        <button
            className={`item ${problem?.severity ?? ''}`}
            aria-label={name}
            aria-pressed={isSelected}
            title={problem?.message}
            style={{ paddingLeft: 8 + 14 * depth }}
            onClick={() => selectPart(path)}
        >
            {problem ? <ExclamationTriangleIcon aria-hidden /> : <Icon aria-hidden />}
            <span>{name}</span>
            <small>{note}</small>
        </button>
    );
}

export function Outline(): ReactElement {
    const recipe = useRecipe((state) => state.settled);
    const [meshes, materials, placed] = [recipe.keys(['meshes']), recipe.keys(['materials']), placements(recipe)];
    return (
        <nav className="outline" aria-label="Model">
            <Section
                title="Meshes"
                action={<IconButton label="Add a mesh" icon={PlusIcon} onClick={offerPrimitives} />}
            >
                {meshes.map((name) => (
                    <Item
                        key={name}
                        path={['meshes', name]}
                        name={name}
                        icon={CubeIcon}
                        note={asText(recipe.get(['meshes', name, 'primitive']))}
                    />
                ))}
                {meshes.length === 0 && <p className="help">Add a mesh to make this recipe a model.</p>}
            </Section>
            <Section
                title="Materials"
                action={
                    <IconButton label="Add a material" icon={PlusIcon} onClick={() => add('materials', addMaterial)} />
                }
            >
                {materials.map((name) => (
                    <Item key={name} path={['materials', name]} name={name} icon={BlendingModeIcon} />
                ))}
                {materials.length === 0 && (
                    <p className="help">With none, every mesh wears the outputs of the graph.</p>
                )}
            </Section>
            <Section
                title="Scene"
                action={
                    <IconButton
                        label="Place a mesh"
                        icon={PlusIcon}
                        disabled={meshes.length === 0}
                        onClick={(event) => offerPlacement(event)}
                    />
                }
            >
                {placed.map((placement) => (
                    <Item key={JSON.stringify(placement.path)} {...placement} icon={MoveIcon} />
                ))}
                {placed.length === 0 && (
                    <p className="help">With no scene, each mesh that no other uses stands at the origin.</p>
                )}
            </Section>
        </nav>
    );
}
