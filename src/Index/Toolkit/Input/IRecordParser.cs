namespace Bwtbin.Index.Input;

/// <summary>Turns the content of a file into records.</summary>
internal interface IRecordParser : IDisposable
{
    /// <summary>Whether the format has qualities. It is known once a record is read.</summary>
    bool HasQualities { get; }

    /// <summary>Whether the file itself says which reads are mates.</summary>
    bool MarksPairs { get; }

    /// <summary>What the user should know about the file. It is complete after the last record.</summary>
    IEnumerable<string> Warnings { get; }

    /// <summary>What to know if the mates that it marks are used.</summary>
    string? PairingWarning => null;

    /// <summary>Adds records to a batch, until it is full or the file ends.</summary>
    void Fill(RecordBatch batch);
}
