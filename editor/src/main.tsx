import '@xyflow/react/dist/base.css';
import './styles/theme.css';
import './styles/shell.css';
import './styles/dialogs.css';
import './styles/graph.css';
import './styles/inspector.css';
import './styles/controls.css';
import './styles/start.css';

import { createRoot } from 'react-dom/client';
import { App, Failure } from './shell/App';
import { startAnalysis } from './state/analysis';
import { startFiles } from './state/files';

const root = createRoot(document.getElementById('root') ?? document.body);
try {
    await startAnalysis();
    await startFiles();
    root.render(<App />);
} catch (error) {
    root.render(<Failure error={error}>Run “kiln edit” again, and open the address that it prints.</Failure>);
}
