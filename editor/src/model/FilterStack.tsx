/* The filters of a mesh, in the order in which they act. One at a time is open. */
import {
    ChevronDownIcon,
    ChevronRightIcon,
    Cross2Icon,
    DragHandleDots2Icon,
    EyeOpenIcon,
    PlusIcon,
} from '@radix-ui/react-icons';
import { useEffect, useRef, useState, type MouseEvent, type PointerEvent, type ReactElement } from 'react';
import { arrowStep, drag } from '../controls/gestures';
import { IconButton } from '../controls/IconButton';
import { below } from '../dialogs/overlay';
import { showPicker } from '../dialogs/picker';
import { moveItem } from '../document/edit';
import { asArray, asObject, asText } from '../document/json';
import { Section, useLiveRecipe } from '../inspector/parts';
import { addMeshFilter, removeMeshFilter } from '../recipe/meshes';
import { useCatalog } from '../state/analysis';
import { problemsAt, useProblems } from '../state/problems';
import { edit } from '../state/recipe';
import { useView } from '../state/view';
import { MeshParameters, type MeshProps } from './Shape';

/** Where the item at `index` is once another has gone from `from` to `to`. */
function afterMove(index: number, from: number, to: number): number {
    return index === from ? to : index - Number(from < index) + Number(to < index || (to === index && from > index));
}

export function FilterStack({ mesh, path }: MeshProps): ReactElement {
    const stack = [...path, 'filters'];
    const names = asArray(useLiveRecipe().get(stack)).map((filter) => asText(asObject(filter).get('filter')) ?? '');
    const { meshFilters } = useCatalog();
    const problems = useProblems();
    const shownUpTo = useView(({ previewMesh }) => (previewMesh?.mesh === mesh ? previewMesh.filters : undefined));
    const list = useRef<HTMLOListElement>(null);
    const [opened, setOpened] = useState(-1);
    const [dragged, setDragged] = useState<{ from: number; to: number } | null>(null);

    useEffect(() => {
        list.current?.children[opened]?.scrollIntoView({ block: 'nearest' });
    }, [opened]);

    const add = (name: string): void => {
        if (edit((recipe) => addMeshFilter(recipe, path, name))) setOpened(names.length);
    };
    const offerFilters = (event: MouseEvent): void =>
        showPicker(
            'Add a filter',
            below(event.currentTarget),
            meshFilters.map(({ name, family, help }) => ({ name, group: family, help, run: () => add(name) })),
        );
    const removeFilter = (index: number): void => {
        edit((recipe) => removeMeshFilter(recipe, path, index));
        setOpened(opened === index ? -1 : opened - Number(index < opened));
    };
    const move = (from: number, to: number): void => {
        if (to < 0 || to >= names.length) return;
        edit((recipe) => moveItem(recipe, stack, from, to));
        setOpened(afterMove(opened, from, to));
        list.current?.children[to]?.querySelector<HTMLElement>('.grip')?.focus();
    };
    const startDrag = (press: PointerEvent, from: number): void => {
        const others = [...(list.current?.children ?? [])].toSpliced(from, 1);
        let to = from;
        const follow = ({ clientY }: { clientY: number }): void => {
            to = others
                .map((item) => item.getBoundingClientRect())
                .filter(({ top, height }) => top + height / 2 < clientY).length;
            setDragged({ from, to });
        };
        drag(press, follow, () => {
            setDragged(null);
            move(from, to);
        });
    };
    const classOf = (index: number): string => {
        const drop =
            dragged?.from === index
                ? 'dragged'
                : dragged?.to !== index
                  ? ''
                  : dragged.to < dragged.from
                    ? 'drop-above'
                    : 'drop-below';
        return [
            drop,
            problemsAt(problems, [...stack, index])[0]?.severity,
            shownUpTo !== undefined && path.length === 2 && index >= shownUpTo && 'skipped',
        ]
            .filter(Boolean)
            .join(' ');
    };

    return (
        <Section title="Filters" action={<IconButton label="Add a filter" icon={PlusIcon} onClick={offerFilters} />}>
            <ol ref={list} className="stack">
                {names.map((name, i) => {
                    const kind = meshFilters.find((filter) => filter.name === name);
                    return (
                        <li key={i} className={classOf(i)}>
                            <header>
                                <IconButton
                                    className="grip"
                                    label={`Move ${name}: drag, or use the arrows`}
                                    icon={DragHandleDots2Icon}
                                    onPointerDown={(press) => startDrag(press, i)}
                                    onKeyDown={(event) => {
                                        const step = arrowStep(event, 1);
                                        if (step) move(i, i - Math.sign(step.y));
                                    }}
                                />
                                <button
                                    className="title"
                                    title={kind?.help}
                                    aria-expanded={i === opened}
                                    onClick={() => setOpened(i === opened ? -1 : i)}
                                >
                                    {i === opened ? <ChevronDownIcon aria-hidden /> : <ChevronRightIcon aria-hidden />}
                                    {name}
                                </button>
                                {path.length === 2 && (
                                    <IconButton
                                        label={`Show the mesh after ${name}`}
                                        icon={EyeOpenIcon}
                                        aria-pressed={shownUpTo === i + 1}
                                        onClick={() =>
                                            useView.setState({
                                                previewMesh: shownUpTo === i + 1 ? null : { mesh, filters: i + 1 },
                                            })
                                        }
                                    />
                                )}
                                <IconButton
                                    label={`Remove ${name}`}
                                    icon={Cross2Icon}
                                    onClick={() => removeFilter(i)}
                                />
                            </header>
                            {i === opened && (
                                <div key={name}>
                                    <p className="help">{kind?.help}</p>
                                    <MeshParameters mesh={mesh} path={[...stack, i]} fields={kind?.fields ?? []} />
                                </div>
                            )}
                        </li>
                    );
                })}
            </ol>
        </Section>
    );
}
