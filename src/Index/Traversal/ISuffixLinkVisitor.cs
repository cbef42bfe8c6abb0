namespace Bwtbin.Index.Traversal;

/// <summary>
/// Receives the nodes of the suffix-link tree, in no fixed order. Each thread has its own visitor.
/// It is a struct so that its methods are inlined into the traversal, and what it does not use is never computed.
/// </summary>
public interface ISuffixLinkVisitor
{
    /// <summary>Says that a node will be visited shortly, so that memory indexed by row can be prefetched.</summary>
    void Expect(int depth, long row);

    /// <summary>Called once for each node.</summary>
    void VisitNode(SuffixNode node);

    /// <summary>
    /// Gives the rows at which a node branches, in one or more windows of 64.
    /// Each row but the first is given once in a whole traversal.
    /// </summary>
    /// <param name="depth">The length of the node's string.</param>
    /// <param name="row">The row of bit 0.</param>
    /// <param name="branches">The rows that share exactly <paramref name="depth"/> bases with the row above.</param>
    /// <param name="runStarts">Among those, the rows that are not preceded by the same base as the row above.</param>
    void VisitBranches(int depth, long row, ulong branches, ulong runStarts);
}
