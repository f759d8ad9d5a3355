import { createRoot } from 'react-dom/client';
import './styles/theme.css';

const root = document.getElementById('root');
if (root) createRoot(root).render(<h1>kiln</h1>);
