import './preview.css';

export { ImagePreview } from './ImagePreview';
export { ScenePreview } from './ScenePreview';
