/* A mesh's primitive and the parameters of that or of a filter, which may hold whole meshes in turn. */
import { Cross2Icon, PlusIcon } from '@radix-ui/react-icons';
import type { ReactElement, ReactNode } from 'react';
import { IconButton } from '../controls/IconButton';
import { Select } from '../controls/Select';
import { append, remove, set } from '../document/edit';
import { asArray, asText, isObject, type Path } from '../document/json';
import { labelOf, ParameterRow } from '../inspector/ParameterRow';
import { Row, useLiveRecipe } from '../inspector/parts';
import type { Field } from '../recipe/fields';
import { ingredientsFor, newMesh, setPrimitive } from '../recipe/meshes';
import { isReference, readReference, setReference } from '../recipe/references';
import { useCatalog } from '../state/analysis';
import { edit, useRecipe } from '../state/recipe';
import { FilterStack } from './FilterStack';

export interface MeshProps {
    /** The entry of "meshes" that all this lies in. */
    mesh: string;
    path: Path;
}

/** Another mesh by name, or one that is written in place. */
function Ingredient({
    mesh,
    path,
    label,
    children,
}: MeshProps & { label: string; children?: ReactNode }): ReactElement {
    const recipe = useLiveRecipe();
    const others = ingredientsFor(
        useRecipe((state) => state.settled),
        mesh,
    );
    const value = recipe.get(path);
    const isInPlace = isObject(value) && !isReference(value);
    const key = readReference(recipe, null, value)?.key;
    const choose = (chosen: string): boolean =>
        edit((now) =>
            chosen === 'new'
                ? set(now, path, newMesh('cube'))
                : setReference(now, null, path, { table: 'meshes', key: chosen.slice(1) }),
        );
    return (
        <>
            <Row label={label}>
                <Select
                    label={label}
                    value={isInPlace ? 'new' : key === undefined ? '' : `/${key}`}
                    options={[['new', 'a mesh of its own'], ...others.map((name) => [`/${name}`, name] as const)]}
                    onChange={choose}
                />
                {children}
            </Row>
            {isInPlace && (
                <div className="settings" role="group" aria-label={`Mesh for ${label}`}>
                    <Shape mesh={mesh} path={path} />
                    <FilterStack mesh={mesh} path={path} />
                </div>
            )}
        </>
    );
}

function Ingredients({ mesh, path }: MeshProps): ReactElement {
    const items = asArray(useLiveRecipe().get(path));
    return (
        <>
            {items.map((_, i) => (
                <Ingredient key={i} mesh={mesh} path={[...path, i]} label={`mesh ${i + 1}`}>
                    <IconButton
                        className="more"
                        label={`Remove mesh ${i + 1}`}
                        icon={Cross2Icon}
                        disabled={items.length === 1}
                        onClick={() => edit((now) => remove(now, [...path, i]))}
                    />
                </Ingredient>
            ))}
            <Row label="">
                <button onClick={() => edit((now) => append(now, path, newMesh('cube')))}>
                    <PlusIcon aria-hidden /> Merge another
                </button>
            </Row>
        </>
    );
}

export function MeshParameters({ mesh, path, fields }: MeshProps & { fields: readonly Field[] }): ReactElement[] {
    const holder = [...path, 'parameters'];
    return fields.map((field) => {
        const { name, type, editor } = field;
        if (editor === 'meshes') return <Ingredients key={name} mesh={mesh} path={[...holder, name]} />;
        if (type === 'mesh')
            return <Ingredient key={name} mesh={mesh} path={[...holder, name]} label={labelOf(name)} />;
        return <ParameterRow key={name} field={field} scope={null} holder={holder} />;
    });
}

export function Shape({ mesh, path }: MeshProps): ReactElement {
    const catalog = useCatalog();
    const primitive = asText(useLiveRecipe().get([...path, 'primitive'])) ?? '';
    const kind = catalog.primitives.find(({ name }) => name === primitive);
    return (
        <>
            <Row label="primitive">
                <Select
                    label="primitive"
                    value={primitive}
                    options={catalog.primitives.map(({ name }) => name)}
                    onChange={(name) => edit((now) => setPrimitive(now, catalog, path, name))}
                />
            </Row>
            <MeshParameters key={primitive} mesh={mesh} path={path} fields={kind?.fields ?? []} />
        </>
    );
}
