export { inverseBwt, inverseBwts } from '../inverse/cycles';
