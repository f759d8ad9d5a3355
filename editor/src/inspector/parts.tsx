/* The pieces that every panel is made of. */
import type { ReactElement, ReactNode } from 'react';
import { TextInput } from '../controls/TextInput';
import type { Document } from '../document/document';
import { set } from '../document/edit';
import { asText, type Path } from '../document/json';
import type { Problem } from '../engine/api';
import { edit, useRecipe } from '../state/recipe';

/** The recipe as it is this instant, in the middle of a drag too. */
export const useLiveRecipe = (): Document => useRecipe((state) => state.recipe);

export function Heading({
    name,
    kind,
    onRename,
    children,
}: {
    name: string;
    kind: string;
    onRename?: (name: string) => void;
    children?: ReactNode;
}): ReactElement {
    return (
        <header className="heading">
            <small>{kind}</small>
            {onRename ? <TextInput label="Name" value={name} onCommit={onRename} /> : <h2>{name}</h2>}
            {children}
        </header>
    );
}

export function Section({
    title,
    action,
    children,
}: {
    title: string;
    action?: ReactNode;
    children: ReactNode;
}): ReactElement {
    return (
        <section className="section" aria-label={title}>
            <header>
                <h3>{title}</h3>
                {action}
            </header>
            {children}
        </section>
    );
}

export function Row({ label, children }: { label: string; children: ReactNode }): ReactElement {
    return (
        <div className="row">
            <span className="label">{label}</span>
            {children}
        </div>
    );
}

export function Problems({ problems }: { problems: readonly Problem[] }): ReactElement[] {
    return problems.map(({ severity, message }, i) => (
        <p key={i} className={`problem ${severity}`}>
            {message}
        </p>
    ));
}

export function Description({ path, prepare }: { path: Path; prepare?: (recipe: Document) => Document }): ReactElement {
    const text = asText(useLiveRecipe().get(path)) ?? '';
    const write = (typed: string): boolean =>
        edit((recipe) => set(prepare?.(recipe) ?? recipe, path, typed || undefined));
    return <TextInput multiline label="Description" placeholder="Description" value={text} onCommit={write} />;
}
