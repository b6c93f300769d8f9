namespace Oracles.Planning;

/// <summary>Decodes an observation's cluster and looks up its action. It acts uniformly past its last table.</summary>
/// <param name="actionCount">|A|.</param>
/// <param name="decoders">One for each step from 1, at least as many as there are tables. Policies share them.</param>
/// <param name="tables">The action, as <c>[step − 1][cluster]</c>. Most rounds' covers are never read.</param>
internal sealed class ClusterPolicy<T>(int actionCount, ICellDecoder<T>[] decoders, Lazy<IReadOnlyList<int>[]> tables)
    : StepwisePolicy<T>(actionCount)
{
    public ClusterPolicy(int actionCount, ICellDecoder<T>[] decoders, IReadOnlyList<int>[] tables)
        : this(actionCount, decoders, new Lazy<IReadOnlyList<int>[]>(tables)) { }

    public ICellDecoder<T>[] Decoders => decoders;

    public IReadOnlyList<int>[] Tables => tables.Value;

    protected override int Steps => Tables.Length;

    protected override void Choose(int step, ReadOnlySpan<T> observations, Span<int> actions)
    {
        decoders[step - 1].Decode(observations, actions);
        IReadOnlyList<int> table = Tables[step - 1];
        foreach (ref int slot in actions)
        {
            slot = table[slot];
        }
    }
}
