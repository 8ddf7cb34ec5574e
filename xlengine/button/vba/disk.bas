' Files of one line of plain ASCII, the same in Excel and LibreOffice.
Option Explicit

Public Function IsOnDisk(ByVal place As String) As Boolean
    Dim size As Long
    On Error GoTo Absent
    size = FileLen(place)
    IsOnDisk = size > 0
Absent:
End Function

Public Sub WriteText(ByVal place As String, ByVal content As String)
    Dim channel As Integer
    channel = FreeFile
    Open place For Output As #channel
    Print #channel, content
    Close #channel
End Sub

Public Function ReadText(ByVal place As String) As String
    Dim channel As Integer, content As String
    channel = FreeFile
    Open place For Input As #channel
    Line Input #channel, content
    Close #channel
    ReadText = content
End Function

Public Sub MakeFolder(ByVal place As String)
    MkDir place
End Sub

Public Sub RemoveFile(ByVal place As String)
    On Error Resume Next
    Kill place
End Sub

' LibreOffice's RmDir would take the contents too.
Public Sub RemoveFolderIfEmpty(ByVal place As String)
    On Error Resume Next
    If Dir(Inside(place, "")) = "" Then RmDir place
End Sub
