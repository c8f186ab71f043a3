/** The commit of each release. Every check of the two promises runs against each of them. */
export const releases = {
  1: '078a7eaf41259de278ae6fe35fb69c1348058fbe',
  2: '66adf29d6ff5f5eb38bf280686ae9a701f6f9007',
};
