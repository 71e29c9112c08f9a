//! Text for pdflatex with no package loaded.

use itertools::Itertools;

/// Each word is a character, and then its command in math mode.
const MATH: &str = r"
    ≤\leq ⩽\leq ≦\leq ≥\geq ⩾\geq ≧\geq ≠\neq ≈\approx ≡\equiv ≢\not\equiv ∼\sim ≃\simeq ≅\cong ∝\propto ≪\ll ≫\gg
    ≮\not< ≯\not> ≰\not\leq ≱\not\geq ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≼\preceq ≽\succeq ≔:= <{<} >{>} |{|} \\backslash
    −{-} ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot ∙\bullet •\bullet ∘\circ ∗\ast ⋆\star ∕/ ⁄/ √\surd ∑\sum ∏\prod ∫\int
    ∞\infty ∂\partial ∇\nabla ∆\Delta ⊕\oplus ⊖\ominus ⊗\otimes ⊙\odot ∣\mid ∤\not\mid ∥\parallel ‖\| ⊥\bot ⊤\top
    ∈\in ∉\notin ∋\ni ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ⊄\not\subset ⊈\not\subseteq ⊊\subset_{\neq} ∪\cup ∩\cap
    ⋃\bigcup ⋂\bigcap ⊎\uplus ⊑\sqsubseteq ⊒\sqsupseteq ∅\emptyset ∖\setminus ∀\forall ∃\exists ∄\not\exists ¬\neg
    ∧\wedge ∨\vee ⊢\vdash ⊣\dashv ⊨\models ◇\diamond ⋄\diamond △\triangle
    →\rightarrow ←\leftarrow ↔\leftrightarrow ↑\uparrow ↓\downarrow ↕\updownarrow ↦\mapsto ↪\hookrightarrow
    ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ⟶\longrightarrow ⟵\longleftarrow ⟹\Longrightarrow ⟸\Longleftarrow
    ⟺\Longleftrightarrow ↗\nearrow ↘\searrow ↖\nwarrow ↙\swarrow ⇌\rightleftharpoons
    ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⟨\langle ⟩\rangle ⋯\cdots ⋮\vdots ′{}' ″{}'' °{}^\circ ℓ\ell ℵ\aleph ✓\surd
    ℕ\mathbf{N} ℤ\mathbf{Z} ℚ\mathbf{Q} ℝ\mathbf{R} ℂ\mathbf{C} 𝒪\mathcal{O} ℎh ½\frac12 ⅓\frac13 ⅔\frac23 ¼\frac14 ¾\frac34
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu
    µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega «\ll »\gg
";

/// Characters that stand for plain ones, with the TeX that goes around those.
const STYLED: [(&str, &str, &str); 3] = [
    ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵏᶠ", "0123456789+-=()nikf", "{}^"),
    ("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢⱼₖᵣₜ", "0123456789+-=()nijkrt", "{}_"),
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", r"\mathrm "),
];

/// The letters of Latin-1 and Latin Extended-A that LaTeX's default encoding lacks.
const MISSING_LETTERS: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// `text` with no character that TeX would act on. One that has no glyph is named, as in `[U+74B0]`.
pub(super) fn escaped(text: &str) -> String {
    let mut tex = String::new();
    for (previous, c) in std::iter::once(' ').chain(text.chars()).tuple_windows() {
        match (c, math(c)) {
            (_, Some(math)) => tex += &format!(r"\ensuremath{{{math}}}"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => tex.extend(['\\', c]),
            ('^' | '~', _) => tex += &format!(r"\{c}{{}}"),
            ('"', _) => tex += if " ([".contains(previous) { "``" } else { "''" },
            // These would join the character before them in a ligature.
            ('-' | '`', _) if "-`!?".contains(previous) => tex.extend(['{', '}', c]),
            ('‐' | '‑' | '‒', _) => tex += "{-}",
            ('\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}', _) => {}
            (
                ' '..='~' | 'À'..='ſ' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '§' | '¶' | '†' | '¡' | '¿' | '£',
                _,
            ) if !MISSING_LETTERS.contains(c) => {
                tex.push(c);
            }
            _ if c.is_whitespace() => tex.push(' '),
            _ => tex += &format!("[U+{:04X}]", u32::from(c)),
        }
    }
    tex
}

fn math(c: char) -> Option<String> {
    if c.is_ascii() && !r"<>|\".contains(c) {
        return None;
    }
    let styled = STYLED.iter().find_map(|(styled, plain, style)| {
        styled.chars().zip(plain.chars()).find(|&(it, _)| it == c).map(|(_, plain)| format!("{style}{plain}"))
    });
    // The mathematical italic letters, as a copy from a PDF has them.
    let italic = ('𝐴'..='𝑧').zip(('A'..='Z').chain('a'..='z')).find(|&(it, _)| it == c).map(|(_, it)| it.to_string());
    styled.or(italic).or_else(|| MATH.split_whitespace().find_map(|word| word.strip_prefix(c)).map(String::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mathematics_keeps_its_meaning() {
        let math = |command: &str| format!(r"\ensuremath{{{command}}}");
        assert_eq!(escaped("f ≤ n−4"), format!("f {} n{}4", math(r"\leq"), math("{-}")));
        assert_eq!(escaped("Θ(𝑛²)"), format!("{}({}{})", math(r"\Theta"), math("n"), math("{}^2")));
        assert_eq!(escaped("Erdős --crash 環"), "Erdős -{}-crash [U+74B0]");
    }
}
