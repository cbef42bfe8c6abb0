using System.Text;

namespace Bwtbin.Index.Input;

/// <summary>Records that a caller holds as strings, checked as those of a file are.</summary>
internal sealed class MemoryParser(IEnumerable<(string Header, string Letters)> records, LetterSet allowed)
    : IRecordParser
{
    private readonly IEnumerator<(string Header, string Letters)> rest = records.GetEnumerator();

    public bool HasQualities => false;

    public bool MarksPairs => false;

    public IEnumerable<string> Warnings => [];

    public void Fill(RecordBatch batch)
    {
        while (!batch.IsFull && rest.MoveNext())
        {
            var header = Encoding.UTF8.GetBytes(rest.Current.Header);
            var letters = Encoding.UTF8.GetBytes(rest.Current.Letters);
            var stray = letters.AsSpan().IndexOfAnyExcept(allowed.Letters);
            var fault =
                stray >= 0 ? $"letter {stray + 1:N0} {allowed.Complaint(letters[stray])}"
                : header.AsSpan().ContainsAny("\n\r"u8) ? "a header must be one line."
                : header.Length > Limits.HeaderLength || letters.Length > Limits.SequenceLength ? "it is too long."
                : null;
            if (fault is not null)
            {
                throw new InvalidInputException(
                    $"the record '{Encoding.UTF8.GetString(Input.Header.NameOf(header))}': {fault}"
                );
            }

            batch.Append(header);
            batch.EndField();
            batch.Append(letters);
            batch.EndField();
            batch.EndField();
        }
    }

    public void Dispose() => rest.Dispose();
}
