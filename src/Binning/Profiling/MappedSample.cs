using System.Runtime.InteropServices;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiling;

/// <summary>A read on a genome. It holds until the next is read.</summary>
internal readonly ref struct KeptRead(ReadOnlySpan<int> fields)
{
    /// <summary>
    /// Its fields: the count of them all, its ticket, start, end, strand and kind, substitutions, indels and rivals.
    /// </summary>
    public const int FixedFields = 8;

    // The errors of long reads have about one substitution for two indels. Strains have ten substitutions for one.
    private const double SubstitutionsPerIndel = 0.5;

    private readonly ReadOnlySpan<int> fields = fields;

    public uint Ticket => (uint)fields[1];

    /// <summary>Along the genome's contigs, one after the other.</summary>
    public Interval Bases => new(fields[2], fields[3]);

    public bool IsReverse => (fields[4] & 1) != 0;

    public bool IsOfLong => (fields[4] & 2) != 0;

    /// <summary>
    /// Its substitutions, without those that its errors seem to have made. For a long read it may be negative.
    /// </summary>
    public double Substitutions => fields[5] - (IsOfLong ? SubstitutionsPerIndel * fields[6] : 0);

    public ReadOnlySpan<Rival> Rivals => MemoryMarshal.Cast<int, Rival>(fields.Slice(FixedFields, fields[7]));

    /// <summary>As <see cref="ReadColumns.DifferenceOf"/> gives them.</summary>
    public ReadOnlySpan<int> Differences => fields[(FixedFields + fields[7])..];
}

/// <summary>
/// Where the reads of one sample lie on some genomes. The places wait on disk, so memory follows the genomes alone.
/// </summary>
internal sealed class MappedSample : IDisposable
{
    private const int BasesPerBucket = 1 << 17;
    private const long BufferBytes = 64 * MemoryNeed.Mebibyte;

    private readonly GenomeSet genomes;
    private readonly int[] firstBuckets;
    private readonly BucketFile<int> buckets;

    public MappedSample(GenomeSet genomes, SampleReads sample, Action<int, ReadBatch>? alsoWith, RunContext run)
    {
        (this.genomes, firstBuckets) = (genomes, new int[genomes.All.Count + 1]);
        foreach (var (i, genome) in genomes.All.Index())
        {
            firstBuckets[i + 1] = firstBuckets[i] + 1 + (genome.Length / BasesPerBucket);
        }

        using var scope = new DisposalScope();
        buckets = scope.Add(new BucketFile<int>(firstBuckets[^1], BufferBytes, run.Memory.TempFolder));
        genomes.Contigs.Finish(run);
        var workers = run.ForEachWorker(() => new Worker(this));
        Bases = ReadBatch.Share(
            sample,
            (worker, batch) =>
            {
                workers[worker].Map(batch);
                alsoWith?.Invoke(worker, batch);
            },
            run
        );
        Classes =
        [
            .. workers
                .SelectMany(worker => worker.Classes)
                .GroupBy(own => own.Key, own => own.Value)
                .OrderBy(own => own.Key, StringComparer.Ordinal)
                .Select(own => new ReadClass(
                    [.. MemoryMarshal.Cast<char, Rival>(own.Key)],
                    own.Sum(one => one.Reads),
                    own.Sum(one => one.Bases)
                )),
        ];
        scope.Transfer();
    }

    public delegate void Visitor(KeptRead read);

    /// <summary>Those of all its reads, mapped or not.</summary>
    public long Bases { get; }

    public List<ReadClass> Classes { get; }

    public static uint TicketOf(long read, int part) =>
        (uint)(SplitMix.Mix((ulong)read ^ ((ulong)part << 40)) >> Word.HalfSize);

    /// <summary>Visits the reads that go to a genome or to one of its strains, in no fixed order.</summary>
    public void Visit(int genome, ReadShares shares, Visitor visit)
    {
        using var held = new NativeList<int>();
        for (var bucket = firstBuckets[genome]; bucket < firstBuckets[genome + 1]; bucket++)
        {
            buckets.Read(bucket, held);
            for (var rest = held.Items.Span; !rest.IsEmpty; rest = rest[rest[0]..])
            {
                var read = new KeptRead(rest[..rest[0]]);
                if (
                    shares.OwnerOf(read.Rivals, read.Ticket) is >= 0 and var owner
                    && genomes.Owners[owner].Genome == genome
                )
                {
                    visit(read);
                }
            }
        }
    }

    public void Dispose() => buckets.Dispose();

    private sealed class Worker(MappedSample sample)
    {
        private readonly GenomeMapper mapper = new(sample.genomes.Contigs);
        private readonly List<Rival> rivals = [];
        private readonly List<ReadHit> best = [];
        private readonly List<int> fields = [];

        /// <summary>By the bytes of their rivals.</summary>
        public Dictionary<string, (long Reads, long Bases)> Classes { get; } = [];

        public void Map(ReadBatch batch)
        {
            var classes = Classes.GetAlternateLookup<ReadOnlySpan<char>>();
            for (var read = 0; read < batch.Count; read++)
            {
                for (var part = 0; part < batch.PartsOf(read); part++)
                {
                    var (bases, ticket) = (batch.PartOf(read, part), TicketOf(batch.First + read, part));
                    mapper.Map(batch.LettersOf(read)[bases], ticket);
                    if (FindRivals())
                    {
                        ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(
                            classes,
                            MemoryMarshal.Cast<Rival, char>(CollectionsMarshal.AsSpan(rivals)),
                            out _
                        );
                        count = (count.Reads + 1, count.Bases + bases.End.Value - bases.Start.Value);
                        foreach (var hit in best)
                        {
                            Keep(hit, batch, read, bases, ticket);
                        }
                    }
                }
            }
        }

        /// <summary>Keeps the best hit of each genome or strain that has a good one.</summary>
        private bool FindRivals()
        {
            rivals.Clear();
            best.Clear();
            foreach (var hit in mapper.Hits)
            {
                var (owner, extra) = (sample.genomes.Contigs.All[hit.Contig].Owner, hit.Cost - mapper.Hits[0].Cost);
                var place = 0;
                for (; place < rivals.Count && rivals[place].Owner < owner; place++) { }

                if (
                    extra <= Tuning.Profiles.MaxExtraDifferences
                    && (place == rivals.Count || rivals[place].Owner != owner)
                )
                {
                    rivals.Insert(place, new Rival(owner, extra));
                    best.Add(hit);
                }
            }

            return rivals.Count > 0;
        }

        /// <summary>
        /// Only a genome's own contigs keep their reads. Its further strains take part in the shares alone.
        /// </summary>
        private void Keep(ReadHit hit, ReadBatch batch, int read, Range bases, uint ticket)
        {
            var (_, owner, offset) = sample.genomes.Contigs.All[hit.Contig];
            if (sample.genomes.Owners[owner] is not (var genome, Strain: 1, _))
            {
                return;
            }

            var (span, substitutions, indels) = (hit.Block.OnContig.Shifted(offset), 0, 0);
            CollectionsMarshal.SetCount(fields, KeptRead.FixedFields);
            fields.AddRange(MemoryMarshal.Cast<Rival, int>(CollectionsMarshal.AsSpan(rivals)));
            foreach (var (query, target, queryBases, targetBases) in mapper.Edits[hit.Edits])
            {
                var position = hit.IsReverse ? bases.End.Value - 1 - query : bases.Start.Value + query;
                var isKnown = queryBases == targetBases && !batch.IsPoor(read, position);
                var code = isKnown
                    ? Dna.CodeOf(batch.LettersOf(read)[position]) ^ (hit.IsReverse ? Dna.CodeMask : 0)
                    : ReadColumns.NoBase;
                (substitutions, indels) = (
                    substitutions + (isKnown ? 1 : 0),
                    indels + (queryBases == targetBases ? 0 : 1)
                );
                if (targetBases > 0)
                {
                    fields.Add(ReadColumns.DifferenceOf(offset + target, code, hit.IsReverse));
                }
            }

            var kind = (hit.IsReverse ? 1 : 0) | (batch.PartsOf(read) > 1 ? 2 : 0);
            ReadOnlySpan<int> first =
            [
                fields.Count,
                (int)ticket,
                span.Start,
                span.End,
                kind,
                substitutions,
                indels,
                rivals.Count,
            ];
            first.CopyTo(CollectionsMarshal.AsSpan(fields));
            sample.buckets.Add(
                sample.firstBuckets[genome] + (span.Start / BasesPerBucket),
                CollectionsMarshal.AsSpan(fields)
            );
        }
    }
}
