export interface LayoutOptions {
  /** Print every incident in full, and every row of the overview. */
  all?: boolean;
}
