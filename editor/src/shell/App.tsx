import { Component, type ReactElement, type ReactNode } from 'react';
import { Overlays } from '../dialogs/overlay';
import { StartPage } from '../start/StartPage';
import { messageOf } from '../state/notices';
import { useRecipe } from '../state/recipe';
import { useView } from '../state/view';
import { Notices } from './Banners';
import { Workspace } from './Workspace';

export function Failure({ error, children }: { error: unknown; children?: ReactNode }): ReactElement {
    return (
        <div className="failure" role="alert">
            <h1>The editor cannot go on</h1>
            <p>{messageOf(error)}</p>
            {children}
        </div>
    );
}

/** A fault in drawing must not take the recipe with it: that lives in the stores, and its source can still be shown. */
class Boundary extends Component<{ children: ReactNode }, { failure: { error: unknown } | null }> {
    override state: { failure: { error: unknown } | null } = { failure: null };

    static getDerivedStateFromError(error: unknown): { failure: { error: unknown } } {
        return { failure: { error } };
    }

    override render(): ReactNode {
        const showSource = (): void => {
            useView.setState({ ...useView.getInitialState(), tab: 'source' });
            this.setState({ failure: null });
        };
        if (!this.state.failure) return this.props.children;
        return (
            <Failure error={this.state.failure.error}>
                <button className="primary" onClick={showSource}>
                    Show the source, with your edits
                </button>
            </Failure>
        );
    }
}

export function App(): ReactElement {
    const id = useRecipe((state) => state.id);
    return (
        <Boundary>
            {id === '' ? <StartPage /> : <Workspace key={id} />}
            <Overlays />
            <Notices />
        </Boundary>
    );
}
