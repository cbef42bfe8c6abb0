using System.Collections.Concurrent;
using System.Text;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// Finds tRNAs by their cloverleaf. As in ARAGORN (Laslett and Canbäck 2004), the T-arm is looked for first, and the
/// other arms are then fitted before it. Scores are in bits: of the base pairs, and of the bases that most tRNAs share.
/// Positions are numbered as in Sprinzl et al. (1998).
/// </summary>
internal sealed class TransferRnas
{
    private const float MinScore = 35;
    private const float MinScoreOfTArm = 9.5f;
    private const float MinScoreOfTLoop = 4;
    private const float MinScoreOfAcceptor = 3;
    private const float MinScoreOfDArm = 4.5f;
    private const float MinScoreOfAnticodonArm = 3;

    private const int AcceptorStem = 7;
    private const int Stem = 5;
    private const int Loop = 7;
    private const int Arm = (2 * Stem) + Loop;
    private const int DStem = 4;

    // From 8 to 26, and from 44 to 48.
    private const int MinDArm = 16;
    private const int MaxDArm = 22;
    private const int MinVariable = 4;
    private const int MaxShortVariable = 5;
    private const int MaxVariable = 24;
    private const float CostOfLongVariable = 5;

    // Archaea have introns after position 37, the base beyond the anticodon.
    private const int MinIntron = 11;
    private const int MaxIntron = 130;
    private const float CostOfIntron = 10;

    private const string ThreeLetterCodes =
        "Ala --- Cys Asp Glu Phe Gly His Ile --- Lys Leu Met Asn --- Pro Gln Arg Ser Thr --- Val Trp --- Tyr";

    private static readonly ConcurrentDictionary<double, TransferRnas> Known = [];

    private readonly Motif tLoop;
    private readonly Motif dStart;
    private readonly Motif dEnd;
    private readonly Motif dLoop;
    private readonly Motif anticodonLoop;
    private readonly float[] pairs = new float[Dna.Size * Dna.Size];

    private TransferRnas(double gc)
    {
        tLoop = new Motif("gtTcRAnyc", gc);
        dStart = new Motif("TrgynnAr", gc);
        dLoop = new Motif("GGy", gc);
        dEnd = new Motif("annryr", gc);
        anticodonLoop = new Motif("yTnnnRm", gc);
        for (var pair = 0; pair < pairs.Length; pair++)
        {
            var (one, other) = Math.DivRem(pair, Dna.Size);
            var share = $"{(char)Dna.LetterOf(one)}{(char)Dna.LetterOf(other)}" switch
            {
                "GC" or "CG" => 0.335,
                "AT" or "TA" => 0.125,
                "GT" or "TG" => 0.03,
                _ => 0.002,
            };
            pairs[pair] = (float)Math.Log2(share / Motif.ChanceOf(one, gc) / Motif.ChanceOf(other, gc));
        }
    }

    /// <summary>
    /// The search for a genome with some fraction of C and G. Where those are common, their pairs say less.
    /// </summary>
    public static TransferRnas For(double gc) => Known.GetOrAdd(Math.Max(0.5, Math.Round(gc, 2)), own => new(own));

    /// <summary>
    /// A tRNA with the amino acid that its anticodon has in some code. Any other gene stays as it is.
    /// </summary>
    public static Gene Named(Gene gene, GeneticCode code) =>
        (gene.Anticodon, code) switch
        {
            (null, _) => gene,
            ("TCA", GeneticCode.Standard) => gene with { Product = "Sec" },
            ("CTA" or "TTA", _) => gene with { Product = gene.Anticodon == "CTA" ? "Pyl" : "Sup" },
            var (own, _) => gene with
            {
                Product = ThreeLetterCodes.Split(' ')[
                    Translation.Of(Encoding.ASCII.GetBytes(own), 0, isReverse: true, code)[0]
                ],
            },
        };

    /// <summary>Whether a tRNA's product is one of the twenty amino acids.</summary>
    public static bool IsStandard(string product) => product is not ("Pyl" or "Sec" or "Sup");

    public List<Gene> Find(CodedStrand strand)
    {
        var (codes, genes) = (strand.Codes, new List<Gene>());
        var (first, last) = (AcceptorStem + MinDArm + Arm + MinVariable, codes.Length - Arm - AcceptorStem);
        foreach (var loop in tLoop.PlacesIn(codes, MinScoreOfTLoop))
        {
            var arm = loop - (Stem - 1);
            if (arm >= first && arm <= last && WithTArm(strand, arm) is { } gene)
            {
                genes.Add(gene.OnContig(codes.Length));
            }
        }

        return genes;
    }

    private float StemOf(byte[] codes, int start, int end, int length)
    {
        var score = 0f;
        for (var i = 0; i < length; i++)
        {
            score += pairs[(codes[start + i] * Dna.Size) + codes[end - 1 - i]];
        }

        return score;
    }

    private Gene? WithTArm(CodedStrand strand, int arm)
    {
        var codes = strand.Codes;
        var ofTArm = tLoop.At(codes, arm + Stem - 1) + StemOf(codes, arm, arm + Arm, Stem - 1);
        if (ofTArm < MinScoreOfTArm)
        {
            return null;
        }

        var (end, nearest) = (arm + Arm + AcceptorStem, arm - MinVariable - Arm - MinDArm - AcceptorStem);
        var farthest = arm - MaxVariable - Arm - MaxIntron - MaxDArm - AcceptorStem;
        var best = (Score: MinScore, Start: -1, Anticodon: 0);
        for (var start = nearest; start >= Math.Max(0, farthest); start--)
        {
            var ofAcceptor = StemOf(codes, start, end, AcceptorStem);
            for (var length = MinDArm; length <= MaxDArm && ofAcceptor >= MinScoreOfAcceptor; length++)
            {
                var next = start + AcceptorStem + length;
                if (
                    next + Arm + MinVariable <= arm
                    && DArm(codes, next - length, next) is >= MinScoreOfDArm and var ofDArm
                )
                {
                    var score = ofTArm + ofAcceptor + ofDArm + AnticodonArm(codes, next, arm);
                    best = score > best.Score ? (score, start, next + Stem + 2) : best;
                }
            }
        }

        // The base after the acceptor stem belongs to the gene, and so does a CCA if that follows.
        end = Math.Min(codes.Length, end + 1);
        var hasTail = end + Translation.CodonLength <= codes.Length && strand.CodonAt(end) == CodedStrand.WordOf("CCA");
        return best.Start < 0
            ? null
            : new Gene(
                GeneType.TransferRna,
                best.Start,
                end + (hasTail ? Translation.CodonLength : 0),
                strand.IsReverse,
                best.Score
            )
            {
                Anticodon = string.Concat(
                    codes[best.Anticodon..][..Translation.CodonLength].Select(own => (char)Dna.LetterOf(own))
                ),
            };
    }

    /// <summary>Positions 8 to 26. The fourth pair of the stem is often none.</summary>
    private float DArm(byte[] codes, int start, int end)
    {
        const int BeforeStem = 2;
        const float WeightOfFourthPair = 0.3f;
        var (ofLoop, loopEnd) = (float.MinValue, end - dEnd.Length);
        for (var at = start + dStart.Length; at < loopEnd - 1; at++)
        {
            ofLoop = Math.Max(ofLoop, dLoop.At(codes, at));
        }

        return dStart.At(codes, start)
            + ofLoop
            + dEnd.At(codes, loopEnd)
            + StemOf(codes, start + BeforeStem, end - 1, DStem - 1)
            + (WeightOfFourthPair * StemOf(codes, start + BeforeStem + DStem - 1, end - DStem, 1));
    }

    /// <summary>Positions 27 to 48, with the best intron or none.</summary>
    private float AnticodonArm(byte[] codes, int start, int end)
    {
        var (best, spare) = (float.MinValue, end - start - Arm);
        for (var variable = MinVariable; variable <= Math.Min(MaxVariable, spare); variable++)
        {
            var intron = spare - variable;
            if (intron == 0 || (intron >= MinIntron && intron <= MaxIntron))
            {
                // With an intron, the loop's last base is not where the motif has it. It says little anyway.
                var score = anticodonLoop.At(codes, start + Stem) + StemOf(codes, start, end - variable, Stem);
                var cost = (intron > 0 ? CostOfIntron : 0) + (variable > MaxShortVariable ? CostOfLongVariable : 0);
                best = score >= MinScoreOfAnticodonArm ? Math.Max(best, score - cost) : best;
            }
        }

        return best;
    }
}
