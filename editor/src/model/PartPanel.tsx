/* The inspector for a mesh, a material or an entry of the scene. */
import { EyeOpenIcon, PlusIcon, TrashIcon } from '@radix-ui/react-icons';
import type { ReactElement } from 'react';
import { IconButton } from '../controls/IconButton';
import { Select } from '../controls/Select';
import type { Document } from '../document/document';
import { remove, set } from '../document/edit';
import type { Path } from '../document/json';
import { ParameterRow } from '../inspector/ParameterRow';
import { Heading, Problems, Row, useLiveRecipe } from '../inspector/parts';
import { SizeSelect } from '../inspector/RecipePanel';
import { plainField } from '../recipe/fields';
import { removeEntry, renameEntry, type ModelTable } from '../recipe/meshes';
import { readReference, setReference } from '../recipe/references';
import { placements, removePlacement, renamePlacement } from '../recipe/scene';
import { useCatalog } from '../state/analysis';
import { problemsAt, useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { selectPart, useView } from '../state/view';
import { FilterStack } from './FilterStack';
import { Shape } from './Shape';
import { offerPlacement } from './Outline';

function EntrySelect({
    label,
    table,
    path,
    none,
}: {
    label: string;
    table: ModelTable;
    path: Path;
    none: string;
}): ReactElement {
    const recipe = useLiveRecipe();
    const choose = (key: string): boolean =>
        edit((now) => (key === '' ? remove(now, path) : setReference(now, null, path, { table, key })));
    return (
        <Row label={label}>
            <Select
                label={label}
                value={readReference(recipe, null, recipe.get(path))?.key ?? ''}
                options={[['', none], ...recipe.keys([table])]}
                onChange={choose}
            />
        </Row>
    );
}

function MeshSettings({ name }: { name: string }): ReactElement {
    const path = ['meshes', name];
    return (
        <>
            <Shape mesh={name} path={path} />
            <EntrySelect label="material" table="materials" path={[...path, 'material']} none="none" />
            <FilterStack mesh={name} path={path} />
        </>
    );
}

function MaterialSettings({ path }: { path: Path }): ReactElement[] {
    const size = useLiveRecipe().get([...path, 'size']);
    const resize = (pixels: number | undefined): boolean => edit((now) => set(now, [...path, 'size'], pixels));
    return useCatalog().tables.materialMembers.map((row) => {
        if (row.name === 'size') return <SizeSelect key="size" value={size} usual="the recipe’s" onChange={resize} />;
        const editor = row.name === 'normal' || row.name === 'occlusion' ? 'texture' : undefined;
        return (
            <ParameterRow
                key={row.name}
                field={{ ...plainField(row, row.type === 'color' ? 4 : 2), editor }}
                scope={null}
                holder={path}
            />
        );
    });
}

function PlacementSettings({ path }: { path: Path }): ReactElement {
    return (
        <>
            <EntrySelect label="mesh" table="meshes" path={[...path, 'mesh']} none="none" />
            <EntrySelect label="material" table="materials" path={[...path, 'material']} none="the mesh’s own" />
            {useCatalog().tables.placementMembers.map((row) => (
                <ParameterRow key={row.name} field={plainField(row, 3)} scope={null} holder={path} />
            ))}
            <div className="buttons">
                <button onClick={(event) => offerPlacement(event, path)}>
                    <PlusIcon aria-hidden /> Add a child
                </button>
            </div>
        </>
    );
}

export function PartPanel({ path }: { path: Path }): ReactElement {
    const recipe = useLiveRecipe();
    const table = path[0] === 'meshes' || path[0] === 'materials' ? path[0] : undefined;
    const key = path.at(-1);
    const name =
        typeof key === 'string'
            ? key
            : (placements(recipe).find((entry) => entry.path.join() === path.join())?.name ?? '');
    const isAlone = useView(({ previewMesh }) => previewMesh?.mesh === name && previewMesh.filters === undefined);
    const change = (make: (now: Document) => Document, selected: Path | null): void => {
        if (edit(make)) selectPart(selected);
    };
    const rename = (typed: string): void =>
        change(
            (now) => (table ? renameEntry(now, table, name, typed) : renamePlacement(now, path, typed)),
            path.with(-1, typed),
        );
    return (
        <>
            <Heading
                name={name}
                kind={table === 'meshes' ? 'mesh' : table ? 'material' : 'in the scene'}
                onRename={typeof key === 'string' ? rename : undefined}
            >
                {table === 'meshes' && (
                    <IconButton
                        label="Show this mesh alone"
                        icon={EyeOpenIcon}
                        aria-pressed={isAlone}
                        onClick={() => useView.setState({ previewMesh: isAlone ? null : { mesh: name } })}
                    />
                )}
                <IconButton
                    label={`Remove ${name}`}
                    icon={TrashIcon}
                    onClick={() =>
                        change((now) => (table ? removeEntry(now, table, name) : removePlacement(now, path)), null)
                    }
                />
            </Heading>
            <Problems problems={problemsAt(useProblems(), path)} />
            {table === 'meshes' ? (
                <MeshSettings name={name} />
            ) : table ? (
                <MaterialSettings path={path} />
            ) : (
                <PlacementSettings path={path} />
            )}
        </>
    );
}
